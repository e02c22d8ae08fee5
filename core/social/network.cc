#include "core/social/tables.h"
