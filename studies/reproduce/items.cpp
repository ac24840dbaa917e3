// The items of `ghostcell reproduce`, in the order of the report. Each has its file in items/.
#include "studies/reproduce/item.hpp"

namespace ghostcell {

Item tags_item();
Item levels_item();
Item strategies_item();
Item bilinear_item();
Item properties_item();
Item cylinder_flow_item();
Item cylinder_table_item();
Item reynolds_series_item();
Item wall_flux_item();
Item airfoil_mesh_item();
Item airfoil_flow_item();
Item stability_map_item();
Item exchange_item();
Item schemes_item();
Item coverage_item(int order);

std::vector<Item> all_items() {
  return {
      tags_item(),       levels_item(),        strategies_item(),     bilinear_item(),
      properties_item(), cylinder_flow_item(), cylinder_table_item(), reynolds_series_item(),
      wall_flux_item(),  airfoil_mesh_item(),  airfoil_flow_item(),   stability_map_item(),
      exchange_item(),   accuracy_item(),      schemes_item(),        coverage_item(2),
      coverage_item(4),
  };
}

}  // namespace ghostcell
