// The constructors of `Bigarray.kind`.

export const FLOAT32 = 0;
export const FLOAT64 = 1;
export const INT8_UNSIGNED = 3;
export const INT64 = 7;
export const CAML_INT = 8;
export const NATIVE_INT = 9;
export const COMPLEX32 = 10;
export const COMPLEX64 = 11;
export const CHAR = 12;
export const FLOAT16 = 13;
