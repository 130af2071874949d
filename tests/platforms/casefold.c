// casefold STORE MOUNTPOINT: shows a folder as macOS's default file system would. A name keeps its spelling, and is
// found whatever its case or Unicode form. The mount lasts until this program's standard input ends.
#define _GNU_SOURCE
#define FUSE_USE_VERSION 31
#include <dirent.h>
#include <errno.h>
#include <fuse3/fuse.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <utf8proc.h>

typedef char Path[2 * PATH_MAX];
typedef struct fuse_file_info Open;

#define RESULT(call) ((call) < 0 ? -errno : 0)
#define STORED(path) stored(path, (Path){0})

/** A name that is not UTF-8 stays as it is. */
static char *fold(const char *name) {
  utf8proc_uint8_t *folded;
  int options = UTF8PROC_NULLTERM | UTF8PROC_DECOMPOSE | UTF8PROC_CASEFOLD;
  return utf8proc_map((const utf8proc_uint8_t *)name, 0, &folded, options) < 0 ? strdup(name) : (char *)folded;
}

/** Gives the last name in a path the spelling that its folder has for it, after doing so for the folder. */
static void respell(char *path) {
  struct stat info;
  char *slash = strrchr(path, '/');
  if (!slash || lstat(path, &info) == 0) return;
  char *name = strdup(slash + 1), *wanted = fold(name);
  *slash = 0;
  respell(path);
  DIR *folder = opendir(path);
  struct dirent *entry = NULL;
  for (int found = 0; folder && !found && (entry = readdir(folder));) {
    char *other = fold(entry->d_name);
    found = strcmp(other, wanted) == 0;
    free(other);
  }
  strcat(strcat(path, "/"), entry ? entry->d_name : name);
  if (folder) closedir(folder);
  free(name);
  free(wanted);
}

static char *stored(const char *path, char *buffer) {
  respell(strcat(strcpy(buffer, "."), path));
  return buffer;
}

static int on_getattr(const char *path, struct stat *info, Open *file) {
  return RESULT(file ? fstat(file->fh, info) : lstat(STORED(path), info));
}

static int on_readdir(const char *path, void *list, fuse_fill_dir_t add, off_t at, Open *file,
                      enum fuse_readdir_flags flags) {
  DIR *folder = opendir(STORED(path));
  if (!folder) return -errno;
  for (struct dirent *entry; (entry = readdir(folder));) {
    add(list, entry->d_name, &(struct stat){.st_ino = entry->d_ino, .st_mode = DTTOIF(entry->d_type)}, 0, 0);
  }
  return RESULT(closedir(folder));
}

static int on_rename(const char *from, const char *to, unsigned flags) {
  Path target, spelled;
  if (renameat2(AT_FDCWD, STORED(from), AT_FDCWD, stored(to, target), flags) < 0) return -errno;
  strcpy(strrchr(strcpy(spelled, target), '/'), strrchr(to, '/'));
  return RESULT(rename(target, spelled));
}

static int on_readlink(const char *path, char *target, size_t size) {
  ssize_t length = readlink(STORED(path), target, size - 1);
  if (length >= 0) target[length] = 0;
  return RESULT(length);
}

static int on_create(const char *path, mode_t mode, Open *file) {
  int descriptor = open(STORED(path), file->flags, mode);
  file->fh = descriptor;
  return RESULT(descriptor);
}

static int on_read(const char *path, char *bytes, size_t size, off_t at, Open *file) {
  ssize_t count = pread(file->fh, bytes, size, at);
  return count < 0 ? -errno : count;
}

static int on_write(const char *path, const char *bytes, size_t size, off_t at, Open *file) {
  ssize_t count = pwrite(file->fh, bytes, size, at);
  return count < 0 ? -errno : count;
}

static int on_truncate(const char *path, off_t size, Open *file) {
  return RESULT(file ? ftruncate(file->fh, size) : truncate(STORED(path), size));
}

static int on_utimens(const char *path, const struct timespec times[2], Open *file) {
  return RESULT(file ? futimens(file->fh, times) : utimensat(AT_FDCWD, STORED(path), times, AT_SYMLINK_NOFOLLOW));
}

static int on_chmod(const char *path, mode_t mode, Open *file) {
  return RESULT(file ? fchmod(file->fh, mode) : chmod(STORED(path), mode));
}

static int on_open(const char *path, Open *file) { return on_create(path, 0, file); }
static int on_release(const char *path, Open *file) { return RESULT(close(file->fh)); }
static int on_chown(const char *path, uid_t user, gid_t group, Open *file) { return RESULT(lchown(STORED(path), user, group)); }
static int on_mknod(const char *path, mode_t mode, dev_t device) { return RESULT(mknod(STORED(path), mode, device)); }
static int on_mkdir(const char *path, mode_t mode) { return RESULT(mkdir(STORED(path), mode)); }
static int on_rmdir(const char *path) { return RESULT(rmdir(STORED(path))); }
static int on_unlink(const char *path) { return RESULT(unlink(STORED(path))); }
static int on_symlink(const char *target, const char *path) { return RESULT(symlink(target, STORED(path))); }
static int on_link(const char *from, const char *to) { return RESULT(link(STORED(from), STORED(to))); }

/** The kernel takes two spellings for two files, so it may remember nothing. */
static void *on_init(struct fuse_conn_info *connection, struct fuse_config *config) {
  config->entry_timeout = config->attr_timeout = config->negative_timeout = 0;
  config->use_ino = config->hard_remove = 1;
  return NULL;
}

static const struct fuse_operations OPERATIONS = {
  .init = on_init, .getattr = on_getattr, .readdir = on_readdir, .rename = on_rename, .readlink = on_readlink,
  .create = on_create, .open = on_open, .read = on_read, .write = on_write, .release = on_release,
  .truncate = on_truncate, .utimens = on_utimens, .chmod = on_chmod, .chown = on_chown, .mknod = on_mknod,
  .mkdir = on_mkdir, .rmdir = on_rmdir, .unlink = on_unlink, .symlink = on_symlink, .link = on_link,
};

static void *serve(void *fuse) {
  fuse_loop(fuse);
  return NULL;
}

int main(int count, char **words) {
  struct fuse_args options = FUSE_ARGS_INIT(2, ((char *[]){words[0], "-odefault_permissions"}));
  struct fuse *fuse = fuse_new(&options, &OPERATIONS, sizeof OPERATIONS, NULL);
  if (count != 3 || !fuse || chdir(words[1]) < 0 || fuse_mount(fuse, words[2]) != 0) return 1;
  umask(0);
  pthread_t server;
  pthread_create(&server, NULL, serve, fuse);
  puts("mounted");
  fflush(stdout);
  while (getchar() != EOF) {}
  fuse_unmount(fuse);
  _exit(0);
}
