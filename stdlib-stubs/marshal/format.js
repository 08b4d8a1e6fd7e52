// The codes of OCaml's marshalling format.

export const MAGIC_SMALL = 0x8495a6be;
export const MAGIC_BIG = 0x8495a6bf;
export const MAGIC_COMPRESSED = 0x8495a6bd;
export const SMALL_HEADER_SIZE = 20;

/** Ours: starts a list, after the value, of where the content of each long `bytes` starts in the data. */
export const MAGIC_BYTES_LIST = 0x62797465;

// One-byte forms, whose low bits hold the size or value.
export const SMALL_BLOCK = 0x80;
export const SMALL_INT = 0x40;
export const SMALL_STRING = 0x20;

export const CODE_INT8 = 0;
export const CODE_INT16 = 1;
export const CODE_INT32 = 2;
export const CODE_INT64 = 3;
export const CODE_SHARED8 = 4;
export const CODE_SHARED16 = 5;
export const CODE_SHARED32 = 6;
export const CODE_DOUBLES32_LITTLE = 7;
export const CODE_BLOCK32 = 8;
export const CODE_STRING8 = 9;
export const CODE_STRING32 = 10;
export const CODE_DOUBLE_BIG = 11;
export const CODE_DOUBLE_LITTLE = 12;
export const CODE_DOUBLES8_BIG = 13;
export const CODE_DOUBLES8_LITTLE = 14;
export const CODE_DOUBLES32_BIG = 15;
export const CODE_CODE_POINTER = 16;
export const CODE_CUSTOM = 18;
export const CODE_BLOCK64 = 19;
export const CODE_SHARED64 = 20;
export const CODE_STRING64 = 21;
export const CODE_DOUBLES64_BIG = 22;
export const CODE_DOUBLES64_LITTLE = 23;
export const CODE_CUSTOM_LENGTH = 24;
export const CODE_CUSTOM_FIXED = 25;
