#include "core/io/load_report.h"
