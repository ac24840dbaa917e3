#pragma once

#include "ghostcell/recon/scheme.hpp"
