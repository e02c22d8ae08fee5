#include "core/transfers/ledger.h"
