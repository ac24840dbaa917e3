#include "studies/output/escape.hpp"

namespace ghostcell {

std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    if (letter == '&') {
      escaped += "&amp;";
    } else if (letter == '<') {
      escaped += "&lt;";
    } else if (letter == '>') {
      escaped += "&gt;";
    } else if (letter == '"') {
      escaped += "&quot;";
    } else if (letter == '\'') {
      escaped += "&#39;";
    } else {  // XML has no way to hold the other control characters
      const bool control = static_cast<unsigned char>(letter) < ' ';
      escaped += control && letter != '\n' && letter != '\t' ? ' ' : letter;
    }
  }
  return escaped;
}

}  // namespace ghostcell
