// Users' text, made safe for the formats that we write.
#pragma once

#include <string>
#include <string_view>

namespace ghostcell {

/// For the text and the attributes of XML and HTML.
std::string xml_escaped(std::string_view text);

/// One CSV field, quoted where it must be. Text that a spreadsheet would take for a formula gets
/// a leading apostrophe; a number such as -1.5 is left alone.
std::string csv_field(std::string_view text);

}  // namespace ghostcell
