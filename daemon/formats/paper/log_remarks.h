/* Warnings and errors about a paper log's cells. Both places count from 0, and the column may be -1. */
#pragma once

#include "domain/warning.h"
#include "formats/paper/paper_log.h"

void paper_log_warn(struct paper_log *log, enum warning_code code, size_t row, int column, const char *format,
                    ...) __attribute__((format(printf, 5, 6)));
void paper_log_error(struct paper_log *log, size_t row, int column, const char *detail);

/* An error about the whole file, or about a choice. */
void paper_log_refuse(struct paper_log *log, const char *pointer, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Makes a remark about a member one about its cell, and returns it. */
json_t *paper_log_locate(json_t *remark, size_t row, int column);
