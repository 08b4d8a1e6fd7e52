// Before OCaml 5, the primitives of `Unix` had no `caml_` prefix.

import { caml_unix_inet_addr_of_string, caml_unix_string_of_inet_addr } from "./addresses.js";
import {
  caml_unix_clear_close_on_exec,
  caml_unix_clear_nonblock,
  caml_unix_close,
  caml_unix_dup,
  caml_unix_dup2,
  caml_unix_fchmod,
  caml_unix_fchown,
  caml_unix_fsync,
  caml_unix_ftruncate,
  caml_unix_ftruncate_64,
  caml_unix_inchannel_of_filedescr,
  caml_unix_isatty,
  caml_unix_lseek,
  caml_unix_lseek_64,
  caml_unix_open,
  caml_unix_outchannel_of_filedescr,
  caml_unix_pipe,
  caml_unix_read,
  caml_unix_select,
  caml_unix_set_close_on_exec,
  caml_unix_set_nonblock,
  caml_unix_single_write,
  caml_unix_write,
} from "./descriptors.js";
import { caml_unix_error_message } from "./errors.js";
import {
  caml_unix_access,
  caml_unix_chdir,
  caml_unix_chmod,
  caml_unix_chown,
  caml_unix_closedir,
  caml_unix_fstat,
  caml_unix_fstat_64,
  caml_unix_getcwd,
  caml_unix_has_symlink,
  caml_unix_link,
  caml_unix_lstat,
  caml_unix_lstat_64,
  caml_unix_mkdir,
  caml_unix_opendir,
  caml_unix_readdir,
  caml_unix_readlink,
  caml_unix_realpath,
  caml_unix_rename,
  caml_unix_rewinddir,
  caml_unix_rmdir,
  caml_unix_stat,
  caml_unix_stat_64,
  caml_unix_symlink,
  caml_unix_truncate,
  caml_unix_truncate_64,
  caml_unix_umask,
  caml_unix_unlink,
  caml_unix_utimes,
} from "./files.js";
import {
  caml_unix_environment,
  caml_unix_environment_unsafe,
  caml_unix_getegid,
  caml_unix_geteuid,
  caml_unix_getgid,
  caml_unix_getgrgid,
  caml_unix_getgrnam,
  caml_unix_getgroups,
  caml_unix_gethostname,
  caml_unix_getlogin,
  caml_unix_getpid,
  caml_unix_getppid,
  caml_unix_getpwnam,
  caml_unix_getpwuid,
  caml_unix_getuid,
  caml_unix_initgroups,
  caml_unix_nice,
  caml_unix_putenv,
  caml_unix_setgid,
  caml_unix_setgroups,
  caml_unix_setuid,
} from "./identity.js";
import {
  caml_unix_execv,
  caml_unix_execve,
  caml_unix_execvp,
  caml_unix_execvpe,
  caml_unix_exit,
  caml_unix_kill,
  caml_unix_sigpending,
  caml_unix_sigprocmask,
  caml_unix_spawn,
  caml_unix_wait,
  caml_unix_waitpid,
} from "./processes.js";
import {
  caml_unix_gettimeofday,
  caml_unix_gmtime,
  caml_unix_localtime,
  caml_unix_mktime,
  caml_unix_sleep,
  caml_unix_time,
  caml_unix_times,
} from "./time.js";

export const unix_access = caml_unix_access;
export const unix_chdir = caml_unix_chdir;
export const unix_chmod = caml_unix_chmod;
export const unix_chown = caml_unix_chown;
export const unix_clear_close_on_exec = caml_unix_clear_close_on_exec;
export const unix_clear_nonblock = caml_unix_clear_nonblock;
export const unix_close = caml_unix_close;
export const unix_closedir = caml_unix_closedir;
export const unix_dup = caml_unix_dup;
export const unix_dup2 = caml_unix_dup2;
export const unix_environment = caml_unix_environment;
export const unix_environment_unsafe = caml_unix_environment_unsafe;
export const unix_error_message = caml_unix_error_message;
export const unix_execv = caml_unix_execv;
export const unix_execve = caml_unix_execve;
export const unix_execvp = caml_unix_execvp;
export const unix_execvpe = caml_unix_execvpe;
export const unix_exit = caml_unix_exit;
export const unix_fchmod = caml_unix_fchmod;
export const unix_fchown = caml_unix_fchown;
export const unix_fstat = caml_unix_fstat;
export const unix_fstat_64 = caml_unix_fstat_64;
export const unix_fsync = caml_unix_fsync;
export const unix_ftruncate = caml_unix_ftruncate;
export const unix_ftruncate_64 = caml_unix_ftruncate_64;
export const unix_getcwd = caml_unix_getcwd;
export const unix_getegid = caml_unix_getegid;
export const unix_geteuid = caml_unix_geteuid;
export const unix_getgid = caml_unix_getgid;
export const unix_getgrgid = caml_unix_getgrgid;
export const unix_getgrnam = caml_unix_getgrnam;
export const unix_getgroups = caml_unix_getgroups;
export const unix_gethostname = caml_unix_gethostname;
export const unix_getlogin = caml_unix_getlogin;
export const unix_getpid = caml_unix_getpid;
export const unix_getppid = caml_unix_getppid;
export const unix_getpwnam = caml_unix_getpwnam;
export const unix_getpwuid = caml_unix_getpwuid;
export const unix_gettimeofday = caml_unix_gettimeofday;
export const unix_getuid = caml_unix_getuid;
export const unix_gmtime = caml_unix_gmtime;
export const unix_has_symlink = caml_unix_has_symlink;
export const unix_inchannel_of_filedescr = caml_unix_inchannel_of_filedescr;
export const unix_inet_addr_of_string = caml_unix_inet_addr_of_string;
export const unix_initgroups = caml_unix_initgroups;
export const unix_isatty = caml_unix_isatty;
export const unix_kill = caml_unix_kill;
export const unix_link = caml_unix_link;
export const unix_localtime = caml_unix_localtime;
export const unix_lseek = caml_unix_lseek;
export const unix_lseek_64 = caml_unix_lseek_64;
export const unix_lstat = caml_unix_lstat;
export const unix_lstat_64 = caml_unix_lstat_64;
export const unix_mkdir = caml_unix_mkdir;
export const unix_mktime = caml_unix_mktime;
export const unix_nice = caml_unix_nice;
export const unix_open = caml_unix_open;
export const unix_opendir = caml_unix_opendir;
export const unix_outchannel_of_filedescr = caml_unix_outchannel_of_filedescr;
export const unix_pipe = caml_unix_pipe;
export const unix_putenv = caml_unix_putenv;
export const unix_read = caml_unix_read;
export const unix_readdir = caml_unix_readdir;
export const unix_readlink = caml_unix_readlink;
export const unix_realpath = caml_unix_realpath;
export const unix_rename = caml_unix_rename;
export const unix_rewinddir = caml_unix_rewinddir;
export const unix_rmdir = caml_unix_rmdir;
export const unix_select = caml_unix_select;
export const unix_set_close_on_exec = caml_unix_set_close_on_exec;
export const unix_set_nonblock = caml_unix_set_nonblock;
export const unix_setgid = caml_unix_setgid;
export const unix_setgroups = caml_unix_setgroups;
export const unix_setuid = caml_unix_setuid;
export const unix_sigpending = caml_unix_sigpending;
export const unix_sigprocmask = caml_unix_sigprocmask;
export const unix_single_write = caml_unix_single_write;
export const unix_sleep = caml_unix_sleep;
export const unix_spawn = caml_unix_spawn;
export const unix_stat = caml_unix_stat;
export const unix_stat_64 = caml_unix_stat_64;
export const unix_string_of_inet_addr = caml_unix_string_of_inet_addr;
export const unix_symlink = caml_unix_symlink;
export const unix_time = caml_unix_time;
export const unix_times = caml_unix_times;
export const unix_truncate = caml_unix_truncate;
export const unix_truncate_64 = caml_unix_truncate_64;
export const unix_umask = caml_unix_umask;
export const unix_unlink = caml_unix_unlink;
export const unix_utimes = caml_unix_utimes;
export const unix_wait = caml_unix_wait;
export const unix_waitpid = caml_unix_waitpid;
export const unix_write = caml_unix_write;
