// A libFuzzer target: any campaign file must be refused by BadInput, or give runs whose settings
// can be read. It writes its input into the working folder.
#include <cstdint>
#include <cstdlib>
#include <fstream>

#include "ghostcell/recon/basics.hpp"
#include "studies/sweep/campaign.hpp"
#include "studies/text/toml_value.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ghostcell;
  const std::string text(data, data + size);
  for (const char* slash : {"/", "002f", "002F"}) {  // it is to look into no other folder
    if (text.find(slash) != std::string::npos) return 0;
  }
  std::ofstream("fuzzed-campaign.toml", std::ios::binary) << text;
  try {
    Campaign campaign = read_campaign("fuzzed-campaign.toml");
    pair_variations(campaign);
    check_campaign(campaign);
    if (campaign.runs() == 0 || campaign.runs() > most_campaign_runs) std::abort();
    if (campaign.describe(0, {}).empty()) std::abort();
    for (const std::string& setting : campaign.varied_settings(campaign.runs() - 1))
      parse_loose_value(setting.substr(setting.find('=') + 1));
  } catch (const BadInput&) {
    return 0;
  }
  return 0;
}
