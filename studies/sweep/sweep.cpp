#include "studies/sweep/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <cctype>

#include "ghostcell/run/case.hpp"
#include "studies/output/files.hpp"
#include "studies/sweep/record.hpp"
#include "studies/sweep/results.hpp"

namespace ghostcell {
namespace {

Job campaign_job(const Campaign& campaign, std::size_t run) {
  Job job{run_folder_name(campaign, run), campaign.base, campaign.settings};
  for (const std::string& setting : campaign.varied_settings(run)) job.settings.push_back(setting);
  return job;
}

Case first_case_of(const Campaign& campaign) {
  return load_case(campaign.base, campaign_job(campaign, 0).settings);
}

std::string varied_keys(const Campaign& campaign) {
  std::string keys;
  for (const Variation& variation : campaign.variations) {
    keys += (keys.empty() ? "" : ", ") + variation.key;
  }
  return keys;
}

/// The lists may have changed, so the recorded values are put into the present case.
void require_same_campaign(const Campaign& campaign, Record record,
                           const std::filesystem::path& file, PlanFor purpose) {
  if (record["varied"] != varied_keys(campaign)) {
    throw BadInput(fmt::format("{} holds a sweep over {}, not {}. Choose another folder with --out",
                               file.parent_path().string(), record["varied"],
                               varied_keys(campaign)));
  }
  Job first{"", campaign.base, campaign.settings};
  for (const Variation& variation : campaign.variations) {
    first.settings.push_back(variation.key + "=" + record["first " + variation.key]);
  }
  require_same_case(first, record["first case"], file, purpose);
}

}  // namespace

std::string run_folder_name(const Campaign& campaign, std::size_t run) {
  constexpr std::size_t longest_name = 120;
  std::string exact;
  for (std::size_t v = 0; v < campaign.variations.size(); ++v) {
    const std::string& key = campaign.variations[v].key;
    exact += (v > 0 ? "," : "") + key.substr(key.rfind('.') + 1) + "=" + campaign.value(run, v);
  }
  std::string name = exact.substr(0, longest_name);
  for (char& letter : name) {
    // Capitals go too: some file systems cannot tell them from small letters.
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    const bool safe = std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
                      std::string_view("=,.+-_").find(letter) != std::string_view::npos;
    if (!safe) letter = '_';
  }
  if (name == exact) return name;
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693> checksum;
  checksum.process_bytes(exact.data(), exact.size());
  return fmt::format("{}-{:016x}", name, checksum.checksum());
}

std::vector<BatchRun> plan_sweep(const Campaign& campaign, const std::filesystem::path& folder,
                                 int threads, PlanFor purpose) {
  check_campaign(campaign);
  Campaign as_begun = campaign;
  if (const std::optional<Record> record = read_folder_record(folder / campaign_record)) {
    std::ranges::copy(settings_of_other_release(campaign_job(campaign, 0), *record, "first case"),
                      std::back_inserter(as_begun.settings));
    require_same_campaign(as_begun, *record, folder / campaign_record, purpose);
  }
  std::vector<Job> jobs;
  jobs.reserve(campaign.runs());
  for (std::size_t run = 0; run < campaign.runs(); ++run) {
    jobs.push_back(campaign_job(as_begun, run));
  }
  return plan_batch(jobs, folder / "runs", threads, purpose);
}

void open_sweep_folder(const Campaign& campaign, const std::filesystem::path& folder) {
  make_folder(folder);
  if (std::filesystem::exists(folder / campaign_record)) return;
  Record record{{"varied", varied_keys(campaign)},
                {"first case", resolved_toml(first_case_of(campaign))}};
  for (const Variation& variation : campaign.variations) {
    record["first " + variation.key] = variation.values.front();
  }
  write_record(folder / campaign_record, record);
}

std::vector<BatchRun*> runs_of_part(std::vector<BatchRun>& runs, CampaignPart part) {
  std::vector<BatchRun*> all = all_runs(runs);
  std::stable_sort(all.begin(), all.end(),
                   [](const BatchRun* a, const BatchRun* b) { return a->work > b->work; });
  std::vector<BatchRun*> own;
  for (std::size_t i = part.index - 1; i < all.size(); i += part.count) own.push_back(all[i]);
  return own;
}

void write_sweep(const Campaign& campaign, const std::vector<BatchRun>& runs,
                 const std::filesystem::path& folder, bool with_report) {
  const SweepResults results = collect_results(campaign, runs);
  write_file(folder / "results.csv", results_csv(results));
  if (!with_report) {
    std::filesystem::remove(folder / "report.html");  // it would no longer match the table
    return;
  }
  const Case first = first_case_of(campaign);
  const std::string name = first.title.empty() ? first.name : first.name + ": " + first.title;
  const std::string settings =
      runs.front().finished() ? read_file(runs.front().folder / "case.toml") : resolved_toml(first);
  write_report(sweep_report(results, name, settings), folder);
}

}  // namespace ghostcell
