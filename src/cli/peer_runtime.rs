//! Recognises the files of js_of_ocaml's runtime. byte2js links its own runtime in their place.

/// The files of js_of_ocaml's runtime, which projects name as `+nat.js` and the like.
const PEER_RUNTIME_FILES: &str = "array backtrace bigarray bigstring blake2 compare domain \
    dynlink effect fail float32 format fs fs_fake fs_node fs_quickjs gc graphics hash ieee_754 int64 \
    internalMod ints io jslib jslib_js_of_ocaml lexing marshal md5 mlBytes nat obj parsing prng \
    promise runtime runtime_events stdlib str sync sys toplevel unix weak zstd";

/// Whether `+name` asks for a piece of runtime, which byte2js links by itself when it is reached.
pub fn has_file(name: &str) -> bool {
    let (package, file) = name.rsplit_once('/').unwrap_or(("", name));
    let stem = file.strip_suffix(".js");
    matches!(package, "" | "js_of_ocaml" | "js_of_ocaml-compiler")
        && PEER_RUNTIME_FILES.split(' ').any(|known| Some(known) == stem)
}

/// For each file that js_of_ocaml installs, the name that it provides first, and others that it provides.
/// Projects copy its licence header and replace single primitives, so neither of those tells the files apart.
const SIGNATURES: &[(&str, &str)] = &[
    ("caml_array_sub", "caml_call_gen MlBytes MlInt64 MlFakeDevice caml_marshal_constants"),
    ("caml_ba_init", "caml_ba_get_size_per_element caml_ba_from_typed_array"),
    ("caml_hash_mix_bigstring", "bigstring_to_array_buffer caml_bigstring_memcmp caml_bigstring_blit_ba_to_bytes"),
    ("caml_domain_dls", "caml_domain_dls_set caml_atomic_make_contended caml_ml_domain_cpu_relax"),
    ("current_libs", "caml_dynlink_open_lib caml_dynlink_get_current_libs"),
    ("get_current_libs", "caml_dynlink_open_lib caml_dynlink_get_current_libs"),
    ("caml_float_of_float32", "caml_nextafter_float32_bytecode caml_bytes_setf32"),
    ("caml_trailing_slash", "caml_get_root caml_read_file_content"),
    ("MlFakeDevice", "MlFakeFile"),
    ("fs_node_supported", "MlNodeDevice"),
    ("jsoo_is_win32", "fs_node_supported MlNodeDevice"),
    ("fs_quickjs_supported", "MlQuickJSDevice"),
    ("caml_gc_minor", "caml_gc_full_major caml_final_release caml_get_major_bucket caml_get_major_credit"),
    ("caml_gr_state", "caml_gr_state_get caml_gr_fill_rect caml_gr_close_subwindow"),
    ("jsoo_dataview", "caml_int64_bits_of_float caml_float_of_string"),
    ("jsoo_floor_log2", "caml_int64_bits_of_float caml_float_of_string"),
    ("caml_int64_offset", "MlInt64 caml_int64_hash"),
    ("caml_CamlinternalMod_init_mod", "caml_CamlinternalMod_update_mod"),
    ("caml_sys_close", "caml_sys_open caml_ml_seek_in caml_ml_set_buffered"),
    ("caml_sys_fds", "caml_sys_open caml_ml_seek_in caml_ml_set_buffered"),
    ("caml_js_pure_expr", "caml_js_set caml_list_to_js_array caml_js_object"),
    ("caml_js_html_entities", "caml_js_get_console caml_xmlhttprequest_create caml_js_error_of_exception"),
    ("caml_js_on_ie", "caml_js_get_console caml_xmlhttprequest_create caml_js_error_of_exception"),
    ("caml_lex_array", "caml_lex_engine caml_new_lex_engine"),
    ("caml_marshal_constants", "caml_input_value_from_reader caml_output_value_to_buffer"),
    ("caml_md5_chan", "caml_md5_string caml_md5_bytes"),
    ("caml_str_repeat", "caml_subarray_to_jsbytes MlBytes"),
    ("initialize_nat", "MlNat complement_nat deserialize_nat"),
    ("caml_parse_engine", "caml_set_parser_trace"),
    ("caml_parser_trace", "caml_parse_engine caml_set_parser_trace"),
    ("caml_lxm_M", "caml_lxm_daba caml_lxm_next"),
    ("caml_jsoo_promise_wrapper", "caml_jsoo_promise_wrap caml_jsoo_promise_unwrap"),
    ("caml_custom_event_index", "caml_runtime_events_user_register caml_ml_runtime_events_path"),
    ("caml_call_gen", "caml_named_values caml_global_data caml_is_printable"),
    ("MlMutex", "caml_ml_mutex_new caml_ml_mutex_try_lock"),
    ("caml_terminfo_rows", "caml_invoke_traced_function caml_reify_bytecode caml_realloc_global"),
    ("caml_terminfo_setup", "caml_invoke_traced_function caml_reify_bytecode caml_realloc_global"),
    ("caml_unix_gettimeofday", "caml_unix_mktime make_unix_err_args"),
    ("unix_gettimeofday", "unix_mktime make_unix_err_args"),
    ("caml_ephe_key_offset", "caml_weak_create caml_ephe_check_data"),
];

/// Whether a stub file is one of them, under whatever name and in whatever folder.
pub fn has_text(contents: &[u8]) -> bool {
    let text = String::from_utf8_lossy(contents);
    let provided: Vec<&str> = text.lines().filter_map(provided_name).collect();
    SIGNATURES.iter().any(|(first, others)| {
        provided.first() == Some(first) && others.split(' ').all(|name| provided.contains(&name))
    })
}

fn provided_name(line: &str) -> Option<&str> {
    let rest = line.strip_prefix("//")?.trim_start().strip_prefix("Provides")?;
    rest.split([':', ' ', '\t', '(']).find(|word| !word.is_empty())
}
