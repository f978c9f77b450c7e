#include "db/sealed.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "base/secret.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    SEAL = sizeof(struct hex256) /* the digest and a newline */
};

static int open_folder(const char *path)
{
    return open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

/* A new folder is durable only once its parent is synced. */
int sealed_open_folder(const char *path)
{
    int folder = open_folder(path);
    if (folder >= 0 || errno != ENOENT)
        return folder;
    auto_free char *copy = xstrdup(path);
    int parent = sealed_open_folder(dirname(copy));
    if (parent < 0)
        return -1;
    bool made = mkdir(path, 0700) ? errno == EEXIST : !fsync(parent);
    int error = errno;
    close(parent);
    errno = error;
    return made ? open_folder(path) : -1;
}

bool sealed_write(int folder, const char *draft, const char *name, const char *json)
{
    int file = openat(folder, draft, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    if (file < 0)
        return false;
    bool written = dprintf(file, "%s\n%s", secret_digest_text(json).text, json) > 0 && !fsync(file) &&
                   !renameat(folder, draft, folder, name);
    int error = errno;
    close(file);
    if (!written)
        unlinkat(folder, draft, 0);
    errno = error;
    return written;
}

json_t *sealed_read(int folder, const char *name)
{
    auto_buffer struct buffer file = {0};
    if (!buffer_add_file_in(&file, folder, name))
        return NULL;
    bool whole = file.length >= SEAL &&
                 !memcmp(file.data, secret_digest(file.data + SEAL, file.length - SEAL).text, SEAL - 1);
    json_t *json = whole ? json_parse(file.data + SEAL) : NULL;
    errno = json ? 0 : EBADMSG;
    return json;
}
