#pragma once

#define INTAKED_VERSION "0.1.0"
