#include "formats/sheets/xlsx_package.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "base/text.h"

#include <archive.h>
#include <archive_entry.h>
#include <ctype.h>
#include <libxml/uri.h>
#include <stdlib.h>
#include <string.h>

/* In small letters, unescaped, with no "." or "..", and no slash before it. */
static char *normal_path(const char *path)
{
    char *unescaped = xmlURIUnescapeString(path, 0, NULL), *rest = NULL;
    struct buffer normal = {0};
    for (char *step = unescaped ? strtok_r(unescaped, "/\\", &rest) : NULL; step;
         step = strtok_r(NULL, "/\\", &rest)) {
        for (char *letter = step; *letter; letter++)
            *letter = (char)tolower((unsigned char)*letter);
        if (!strcmp(step, "..") && normal.length) {
            const char *slash = memrchr(normal.data, '/', normal.length);
            normal.data[normal.length = slash ? (size_t)(slash - normal.data) : 0] = '\0';
        } else if (step[strspn(step, ".")]) {
            buffer_join(&normal, "/", step);
        }
    }
    xmlFree(unescaped);
    return buffer_take(&normal);
}

static bool is_picture_or_program(const char *path)
{
    static const char *const endings[] = {".png",  ".jpg", ".jpeg", ".gif", ".bmp",
                                          ".tiff", ".emf", ".wmf",  ".bin", NULL};
    return strrchr(path, '.') && text_index(endings, strrchr(path, '.')) >= 0;
}

json_t *package_unpack(const char *bytes, size_t length)
{
    struct archive *zip = archive_read_new();
    archive_read_support_format_zip(zip);
    json_auto_t *parts = json_object();
    int status = archive_read_open_memory(zip, bytes, length);
    size_t total = 0;
    for (struct archive_entry *entry; status == ARCHIVE_OK;) {
        status = archive_read_next_header(zip, &entry);
        status = status == ARCHIVE_WARN ? ARCHIVE_OK : status; /* a name that isn't ASCII */
        const char *name = status == ARCHIVE_OK ? archive_entry_pathname(entry) : NULL;
        if (!name)
            continue;
        auto_free char *path = normal_path(name);
        auto_buffer struct buffer part = {0};
        char block[16384];
        la_ssize_t size = 0;
        while (!is_picture_or_program(path) && (size = archive_read_data(zip, block, sizeof block)) > 0 &&
               (total += (size_t)size) < MOST_UNPACKED)
            buffer_add(&part, block, (size_t)size);
        status = size ? ARCHIVE_FATAL : ARCHIVE_OK;
        json_object_set_new_nocheck(parts, path, json_stringn_nocheck(buffer_text(&part), part.length));
    }
    archive_read_free(zip);
    return status == ARCHIVE_EOF ? json_incref(parts) : NULL;
}

const json_t *package_part(const json_t *parts, const char *path)
{
    auto_free char *normal = normal_path(path);
    return json_object_get(parts, normal);
}

char *xml_attribute(xmlTextReaderPtr xml, const char *name)
{
    char *value = NULL;
    for (int more = xmlTextReaderMoveToFirstAttribute(xml); more == 1 && !value;
         more = xmlTextReaderMoveToNextAttribute(xml))
        if (!xmlTextReaderIsNamespaceDecl(xml) && xmlTextReaderConstValue(xml) &&
            !strcmp((const char *)xmlTextReaderConstLocalName(xml), name))
            value = xstrdup((const char *)xmlTextReaderConstValue(xml));
    xmlTextReaderMoveToElement(xml);
    return value ? value : xstrdup("");
}

long xml_number(xmlTextReaderPtr xml, const char *name)
{
    auto_free char *value = xml_attribute(xml, name);
    return strtol(value, NULL, 10);
}

bool xml_flag(xmlTextReaderPtr xml, const char *name, bool if_missing)
{
    auto_free char *value = xml_attribute(xml, name);
    bool flag;
    return text_to_boolean(value, &flag) ? flag : if_missing;
}

/* libxml2's own messages would quote the file on standard error. */
static void ignore_error(void *context, const char *format, ...)
{
    (void)context;
    (void)format;
}

bool package_walk(const json_t *part, xml_visitor *visit, void *context)
{
    if (!part)
        return true;
    xmlSetGenericErrorFunc(NULL, ignore_error);
    xmlTextReaderPtr xml =
        xmlReaderForMemory(json_string_value(part), (int)json_string_length(part), NULL, NULL,
                           XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING);
    int status = -1;
    /* The format allows no DTD, whose entities could hide text or multiply it. */
    while (xml && (status = xmlTextReaderRead(xml)) == 1 &&
           xmlTextReaderNodeType(xml) != XML_READER_TYPE_DOCUMENT_TYPE) {
        const char *name = (const char *)xmlTextReaderConstLocalName(xml);
        if (!visit(context, xml, name ? name : ""))
            break;
    }
    xmlFreeTextReader(xml);
    return status == 0;
}

struct relating {
    const char *folder;
    json_t *found;
};

static bool visit_relationship(void *context, xmlTextReaderPtr xml, const char *name)
{
    struct relating *relating = context;
    if (strcmp(name, "Relationship") != 0 || xmlTextReaderNodeType(xml) != XML_READER_TYPE_ELEMENT)
        return true;
    auto_free char *id = xml_attribute(xml, "Id");
    auto_free char *type = xml_attribute(xml, "Type");
    auto_free char *target = xml_attribute(xml, "Target");
    json_object_set_new(relating->found, id,
                        json_pack("{ss ss+}", "type", basename(type), "path",
                                  *target == '/' || *target == '\\' ? "" : relating->folder, target));
    return json_object_size(relating->found) < 10000;
}

json_t *package_relationships(const json_t *parts, const char *path)
{
    auto_free char *folder = xstrndup(path, (size_t)(basename(path) - path));
    auto_free char *own = xformat("%s_rels/%s.rels", folder, basename(path));
    struct relating relating = {strlen(folder) < 1000 ? folder : "", json_object()};
    package_walk(package_part(parts, own), visit_relationship, &relating);
    return relating.found;
}

const char *package_related(json_t *relationships, const char *type, const char *usual)
{
    const char *id;
    json_t *relationship;
    json_object_foreach (relationships, id, relationship)
        if (json_text_is(relationship, "type", type))
            return json_text(relationship, "path");
    return usual;
}
