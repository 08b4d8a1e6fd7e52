(* Every tail call here is exact, and one of them is of a partial application that the runtime made. *)
let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))

let () =
  let next = ref (fun n sum -> n + sum) in
  let step n sum = if n <= 0 then sum else (opaque (!next (n - 1))) ((sum + n) land 0xFFFF) in
  next := opaque (fun _ n sum -> step n sum) ();
  print_int (step 100_000 1)

(* Before OCaml 5.2, such a function is reached through a dummy. *)
let rec again =
  let last = opaque 1 in
  fun n -> if n = 0 then last else (opaque again) (n - 1)

let () = print_int (again 100_000)
