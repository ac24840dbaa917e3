// A campaign in its folder: campaign.json, runs/, results.csv and report.html.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "studies/sweep/batch.hpp"
#include "studies/sweep/campaign.hpp"

namespace ghostcell {

inline constexpr const char* campaign_record = "campaign.json";

/// A folder name for a run's own values, which no other values share.
std::string run_folder_name(const Campaign& campaign, std::size_t run);

/// Checks every combination, and the folder. Writes nothing. Throws BadInput.
std::vector<BatchRun> plan_sweep(const Campaign& campaign, const std::filesystem::path& folder,
                                 int threads, PlanFor purpose = PlanFor::running);

/// Makes the folder, and records which campaign it belongs to.
void open_sweep_folder(const Campaign& campaign, const std::filesystem::path& folder);

/// The runs of one part. They are dealt out in turn from the longest down, to even out the work.
std::vector<BatchRun*> runs_of_part(std::vector<BatchRun>& runs, CampaignPart part);

/// Writes results.csv, and report.html if asked.
void write_sweep(const Campaign& campaign, const std::vector<BatchRun>& runs,
                 const std::filesystem::path& folder, bool with_report);

}  // namespace ghostcell
