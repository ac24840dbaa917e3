#include <fmt/format.h>

#include "ghostcell/run/case.hpp"
#include "studies/cli/commands.hpp"
#include "studies/cli/options.hpp"
#include "studies/embedded.hpp"
#include "studies/output/files.hpp"
#include "studies/text/spelling.hpp"

namespace ghostcell {
namespace {

void list_builtin_cases() {
  for (const std::string& name : builtin_case_names()) {
    fmt::print("{:<22} {}\n", name,
               parse_case(builtin_case_text(name).value_or(""), {}, name).title);
  }
}

std::string starting_text(const Arguments& arguments, const std::filesystem::path& file) {
  const std::string source = arguments.value("from", file.stem().string());
  if (const auto text = builtin_case_text(source)) return *text;
  if (!arguments.has("from")) return std::string(embedded_file("data/starter.toml"));
  throw BadInput(
      fmt::format("there is no built-in case '{}'.{} 'ghostcell init --list' shows them.", source,
                  did_you_mean(source, builtin_case_names())));
}

}  // namespace

int init_command(const std::vector<std::string>& arguments) {
  const Usage usage{
      "init",
      "[NAME]",
      "Writes NAME.toml, a commented case to start from. If NAME is a built-in case, it is a copy.",
      {{"from", "CASE", "copy this built-in case"}, {"list", "", "list the built-in cases"}},
      "ghostcell init wing --from airfoil"};
  const auto given = parse_arguments(usage, arguments);
  if (!given) return exit_done;
  if (given->has("list")) {
    list_builtin_cases();
    return exit_done;
  }
  std::filesystem::path file = given->operands.empty() ? "" : given->operands[0];
  if (!file.has_filename()) throw BadInput("init needs a NAME, as in 'ghostcell init wake'");
  if (file.extension() != ".toml") file += ".toml";
  const std::string text = starting_text(*given, file);
  std::error_code absent;
  if (std::filesystem::exists(std::filesystem::symlink_status(file, absent))) {
    throw BadInput(file.string() + " exists already: choose another name, or remove it");
  }
  if (file.has_parent_path()) make_folder(file.parent_path());
  write_file(file, text);
  fmt::print("Wrote {}. Edit it, then give it to 'ghostcell inspect' and 'ghostcell run'.\n",
             file.string());
  return exit_done;
}

}  // namespace ghostcell
