#pragma once

#include "ghostcell/verify/table.hpp"

namespace ghostcell {

using NumberTable = Table;

}  // namespace ghostcell
