#include "formats/paper/log_remarks.h"

#include "base/memory.h"
#include "formats/sheets/grid.h"

json_t *paper_log_locate(json_t *remark, size_t row, int column)
{
    const char *detail = json_text(remark, "detail");
    auto_free char *letters = column < 0 ? NULL : grid_column_letters((size_t)column);
    auto_free char *pointer = letters ? xformat("/%zu/%s", row + 1, letters) : xformat("/%zu", row + 1);
    auto_free char *located = letters ? xformat("row %zu, column %s %s", row + 1, letters, detail)
                                      : xformat("row %zu %s", row + 1, detail);
    json_object_set_new(remark, "row", json_integer((json_int_t)row + 1));
    json_set_text(remark, "column", letters);
    json_set_text(remark, "pointer", pointer);
    json_set_text(remark, "detail", located);
    return remark;
}

void paper_log_warn(struct paper_log *log, enum warning_code code, size_t row, int column, const char *format,
                    ...)
{
    va_list arguments;
    va_start(arguments, format);
    auto_free char *detail = xvformat(format, arguments);
    va_end(arguments);
    json_array_append_new(log->warnings, paper_log_locate(warning_new(code, "", detail), row, column));
}

void paper_log_error(struct paper_log *log, size_t row, int column, const char *detail)
{
    json_array_append_new(log->errors, paper_log_locate(json_pack("{ss}", "detail", detail), row, column));
}

void paper_log_refuse(struct paper_log *log, const char *pointer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    auto_free char *detail = xvformat(format, arguments);
    va_end(arguments);
    json_array_append_new(log->errors, json_pack("{ss ss}", "pointer", pointer, "detail", detail));
}
