#include "studies/run/write/xdmf.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "studies/output/escape.hpp"

namespace ghostcell {
namespace {

std::string xdmf_item(const std::string& file, const XdmfArray& array, const std::string& shape) {
  const char* type = R"(NumberType="Float" Precision="8")";
  if (array.stored == Stored::int8) type = R"(NumberType="Char" Precision="1")";
  if (array.stored == Stored::int32) type = R"(NumberType="Int" Precision="4")";
  return fmt::format(R"(<DataItem Dimensions="{}{}" {} Format="HDF">{}:/{}</DataItem>)", shape,
                     array.components > 1 ? fmt::format(" {}", array.components) : "", type,
                     xml_escaped(file), xml_escaped(array.name));
}

std::string xdmf_attributes(const std::string& file, const std::vector<XdmfArray>& arrays,
                            const std::string& shape) {
  std::string text;
  for (const XdmfArray& array : arrays) {
    text += fmt::format(R"(  <Attribute Name="{}" AttributeType="{}" Center="Cell">
    {}
  </Attribute>
)",
                        xml_escaped(array.name), array.components > 1 ? "Vector" : "Scalar",
                        xdmf_item(file, array, shape));
  }
  return text;
}

constexpr const char* xdmf_beginning =
    "<?xml version=\"1.0\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n";
constexpr const char* xdmf_ending = "</Domain>\n</Xdmf>\n";

}  // namespace

std::string xdmf_document(const std::string& grid) { return xdmf_beginning + grid + xdmf_ending; }

GrowingFile xdmf_series(const std::filesystem::path& file) {
  return {file,
          fmt::format("{}{}\n", xdmf_beginning,
                      R"(<Grid Name="series" GridType="Collection" CollectionType="Temporal">)"),
          fmt::format("</Grid>\n{}", xdmf_ending)};
}

std::string xdmf_frame(const std::vector<int>& cells, const std::vector<XdmfArray>& arrays,
                       const XdmfFrame& frame) {
  std::vector<int> nodes;
  std::string coordinates;
  for (std::size_t a = 0; a < cells.size(); ++a) {
    nodes.push_back(cells[a] + 1);
    coordinates +=
        "    " + xdmf_item(frame.file, {std::string(1, "xyz"[a])}, std::to_string(nodes[a])) + "\n";
  }
  // A reader that takes only its own piece of an array needs the array's true shape.
  const std::string shape = fmt::format("{}", fmt::join(cells.rbegin(), cells.rend(), " "));
  return fmt::format(R"(<Grid Name="flow" GridType="Uniform">
  <Time Value="{}"/>
  <Topology TopologyType="{}DRectMesh" Dimensions="{}"/>
  <Geometry GeometryType="{}">
{}  </Geometry>
{}</Grid>
)",
                     frame.time, cells.size(), fmt::join(nodes.rbegin(), nodes.rend(), " "),
                     cells.size() == 2 ? "VXVY" : "VXVYVZ", coordinates,
                     xdmf_attributes(frame.file, arrays, shape));
}

std::string quadrilaterals_xdmf(std::size_t count, const std::vector<XdmfArray>& arrays,
                                const std::string& file) {
  const std::string shape = std::to_string(count);
  return xdmf_document(fmt::format(R"(<Grid Name="walls" GridType="Uniform">
  <Topology TopologyType="Quadrilateral" NumberOfElements="{}">
    {}
  </Topology>
  <Geometry GeometryType="XYZ">
    {}
  </Geometry>
{}</Grid>
)",
                                   count, xdmf_item(file, {"corners", 4, Stored::int32}, shape),
                                   xdmf_item(file, {"points", 3}, std::to_string(4 * count)),
                                   xdmf_attributes(file, arrays, shape)));
}

}  // namespace ghostcell
