#include "db/sealed.h"

#include "base/buffer.h"
#include "base/memory.h"
#include "base/secret.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    SEAL = sizeof(struct hex256) /* the digest and a newline */
};

static bool make_folder(int parent, const char *name)
{
    return mkdirat(parent, name, 0700) ? errno == EEXIST || !faccessat(parent, name, X_OK, 0)
                                       : !fsync(parent);
}

int sealed_open_folder(const char *path)
{
    auto_free char *copy = xstrdup(path);
    int folder = open(*path == '/' ? "/" : ".", O_PATH | O_CLOEXEC);
    char *rest = NULL;
    for (char *name = strtok_r(copy, "/", &rest); name && folder >= 0; name = strtok_r(NULL, "/", &rest)) {
        int readable = faccessat(folder, name, F_OK, 0) ? openat(folder, ".", O_RDONLY | O_CLOEXEC) : -1;
        int inner = readable < 0 || make_folder(readable, name)
                        ? openat(folder, name, (*rest ? O_PATH : O_RDONLY) | O_DIRECTORY | O_CLOEXEC)
                        : -1;
        int error = errno;
        if (readable >= 0)
            close(readable);
        close(folder);
        folder = inner;
        errno = error;
    }
    return folder;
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
