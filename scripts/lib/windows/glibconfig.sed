# Turns the glibconfig.h of 64-bit Linux into that of 64-bit Windows, which conda-forge's libglib lacks.

# long has 32 bits, so the 64-bit integers, sizes and pointers are long long.
s/^\(typedef \(un\)\?signed long\) /\1 long /
s/\(GLIB_SIZEOF_LONG *\)8/\14/
s/val##L)/val##LL)/
s/val##UL)/val##ULL)/
s/"l\([iu]\?\)"/"ll\1"/
/SIZE/s/G_MAXULONG$/G_MAXUINT64/
/SIZE/s/G_\(MIN\|MAX\)LONG$/G_\1INT64/
/POINTER/s/(glong)/(gint64)/
/POINTER/s/(gulong)/(guint64)/
/LONG_TO_/s/INT64/INT32/

s/G_OS_UNIX/G_OS_WIN32\n#define G_PLATFORM_WIN32/
s/G_THREADS_IMPL_POSIX/G_THREADS_IMPL_WIN32/
s/typedef int GPid/typedef void *GPid/
s/\(G_PID_FORMAT \).*/\1"p"/
s/\(G_POLLFD_FORMAT \).*/\1"%#llx"/
s/\(G_MODULE_SUFFIX \)"so"/\1"dll"/
s/\(AF_INET6 \)10/\123/
/G_DIR_SEPARATOR/s,/,\\\\,
/G_SEARCHPATH_SEPARATOR/s/:/;/
/GLIB_HAVE_ALLOCA_H\|GLIB_USING_SYSTEM_PRINTF\|G_VA_COPY_AS_ARRAY/d
s/__attribute__((visibility("hidden")))//
