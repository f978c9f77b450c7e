/* One line a message on standard error, from any thread. Never pass a secret, or anything that a client
 * said about a patient. */
#pragma once

#include <syslog.h>

#define log_info(...) log_at(LOG_INFO, __VA_ARGS__)
#define log_warning(...) log_at(LOG_WARNING, __VA_ARGS__)
#define log_error(...) log_at(LOG_ERR, __VA_ARGS__)

void log_at(int priority, const char *format, ...) __attribute__((format(printf, 2, 3)));
