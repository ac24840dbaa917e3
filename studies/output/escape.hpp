// Users' text, made safe for the formats that we write.
#pragma once

#include <string>
#include <string_view>

namespace ghostcell {

/// For the text and the attributes of XML and HTML.
std::string xml_escaped(std::string_view text);

}  // namespace ghostcell
