// The Rust bindings do not name this option, and its number has changed between releases of mimalloc.
#include <mimalloc.h>

void byte2js_keep_freed_memory(void) { mi_option_set(mi_option_purge_delay, -1); }
