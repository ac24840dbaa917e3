#include <fmt/format.h>

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <cctype>

#include "studies/output/escape.hpp"
#include "studies/output/files.hpp"
#include "studies/report/report.hpp"

namespace ghostcell {
namespace {

constexpr const char* page_head = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body { font: 16px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff;
  max-width: 72rem; margin: 2rem auto; padding: 0 1rem; }
h1, p, figcaption { overflow-wrap: anywhere; }
p { max-width: 56rem; }
h1 { font-size: 1.7rem; }
h2 { font-size: 1.25rem; margin-top: 2.6rem; padding-top: .8rem; border-top: 1px solid #ccc; }
a { color: #0061a0; }
p.good, p.doubtful, p.bad { padding: .6rem .9rem; border-radius: 4px; }
.good { background: #ddf2e4; } .doubtful { background: #fdf0cf; } .bad { background: #fadcd7; }
figure { margin: 1.4rem 0; }
figcaption { font-size: .9rem; color: #444; margin: .4rem 0; }
img { display: block; max-width: 100%; margin: auto; }
.rows { overflow: auto; } .long { max-height: 36rem; }
.wide table { font-size: .76rem; } .wide th, .wide td { padding: .22rem .3rem; }
table { border-collapse: collapse; font-size: .88rem; font-variant-numeric: tabular-nums; }
th, td { text-align: left; padding: .22rem .65rem; border-bottom: 1px solid #e2e2e2; }
th { position: sticky; top: 0; background: #f1f1f1; vertical-align: bottom; }
td { overflow-wrap: anywhere; min-width: 5rem; }
td.short { white-space: nowrap; min-width: 0; }
pre { background: #f6f6f6; padding: .8rem; overflow: auto; font-size: .85rem; }
summary { cursor: pointer; }
@media print { .long { max-height: none; } img { break-inside: avoid; } }
</style>
)";

std::string base64(const std::string& bytes) {
  namespace iterators = boost::archive::iterators;
  using Encoder = iterators::base64_from_binary<iterators::transform_width<const char*, 6, 8>>;
  std::string text(Encoder(bytes.data()), Encoder(bytes.data() + bytes.size()));
  return text.append((3 - bytes.size() % 3) % 3, '=');
}

/// Without a colon, a link can name nothing but a file or an anchor.
std::string link_html(const std::string& target, const std::string& text) {
  std::string address;
  for (const unsigned char letter : target) {
    const bool safe =
        std::isalnum(letter) != 0 || std::string_view("/#._-").find(letter) != std::string::npos;
    address += safe ? std::string(1, letter) : fmt::format("%{:02X}", letter);
  }
  return fmt::format(R"(<a href="{}">{}</a>)", address, xml_escaped(text));
}

const char* tone_class(Tone tone) {
  if (tone == Tone::plain) return "plain";
  if (tone == Tone::good) return "good";
  return tone == Tone::bad ? "bad" : "doubtful";
}

std::string cell_html(const Cell& cell) {
  return fmt::format(R"(<td class="{}{}">{}</td>)", tone_class(cell.tone),
                     cell.text.size() < 24 ? " short" : "",
                     cell.link.empty() ? xml_escaped(cell.text) : link_html(cell.link, cell.text));
}

/// A key such as body.0.angle may break after its dots, so that it does not widen its column.
std::string heading_html(const std::string& text) {
  std::string html = "<th>";
  for (const char letter : xml_escaped(text)) {
    html += letter;
    if (letter == '.' || letter == '_') html += "<wbr>";
  }
  return html + "</th>";
}

struct BlockHtml {
  std::filesystem::path figure_folder;

  std::string file_link(const std::string& file, const std::string& text) const {
    return " " + link_html((figure_folder.filename() / file).string(), text);
  }

  std::string operator()(const Heading& heading) const {
    const std::string id =
        heading.anchor.empty() ? "" : fmt::format(R"( id="{}")", xml_escaped(heading.anchor));
    return fmt::format("<h2{}>{}</h2>", id, xml_escaped(heading.text));
  }

  std::string operator()(const Paragraph& paragraph) const {
    return fmt::format(R"(<p class="{}">{}</p>)", tone_class(paragraph.tone),
                       xml_escaped(paragraph.text));
  }

  std::string operator()(const Listing& listing) const {
    return fmt::format("<details><summary>{}</summary><pre>{}</pre></details>",
                       xml_escaped(listing.title), xml_escaped(listing.text));
  }

  std::string operator()(const Table& table) const {
    std::string html = fmt::format(
        R"(<figure><figcaption>{}{}</figcaption><div class="rows{}{}"><table><tr>)",
        xml_escaped(table.caption), table.name.empty() ? "" : file_link(table.name + ".csv", "CSV"),
        table.rows() > 50 ? " long" : "", table.columns() > 10 ? " wide" : "");
    for (const std::string& column : table.names()) html += heading_html(column);
    html += "</tr>\n";
    for (std::size_t row = 0; row < table.rows(); ++row) {
      html += "<tr>";
      for (std::size_t c = 0; c < table.columns(); ++c) html += cell_html(table.cell(row, c));
      html += "</tr>\n";
    }
    return html + "</table></div></figure>";
  }

  std::string operator()(const Figure& figure) const {
    const std::filesystem::path picture = figure_folder / (figure.name + ".png");
    std::string image;
    std::string links = file_link(figure.name + ".csv", "CSV");
    if (std::filesystem::exists(picture)) {
      image = fmt::format(R"(<img alt="{}" src="data:image/png;base64,{}">)",
                          xml_escaped(figure.name), base64(read_file(picture)));
      links += file_link(figure.name + ".pdf", "PDF");
    }
    return fmt::format("<figure>{}<figcaption>{}{}</figcaption></figure>", image,
                       xml_escaped(figure.caption), links);
  }
};

}  // namespace

std::string report_html(const ReportPage& report, const std::filesystem::path& figure_folder) {
  std::string html = page_head;
  html += fmt::format("<title>{0}</title></head><body>\n<h1>{0}</h1>\n", xml_escaped(report.title));
  const BlockHtml block_html{figure_folder};
  for (const Block& block : report.blocks) html += std::visit(block_html, block) + "\n";
  return html + "</body></html>\n";
}

}  // namespace ghostcell
