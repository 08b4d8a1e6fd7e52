let () = Printf.printf "%s has %d letters\n" "hello" (Array.length Sys.argv + 4)
