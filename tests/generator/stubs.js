// The externals of prelude_interop.ml.
/* exported generated_swap, generated_sum, generated_choose, generated_call */
/* global caml_callback */

//Provides: generated_swap
function generated_swap(pair) {
  return [0, pair[2], pair[1]];
}

//Provides: generated_sum
function generated_sum(list) {
  var sum = 0;
  for (; Array.isArray(list); list = list[2]) sum = (sum + list[1]) | 0;
  return sum;
}

//Provides: generated_choose
function generated_choose(condition, first, second) {
  return condition ? first : second;
}

//Provides: generated_call
//Requires: caml_callback
function generated_call(f, n) {
  return caml_callback(f, [[0, n, 7]]);
}
