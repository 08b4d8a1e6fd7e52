(* OCamlgraph: components, shortest paths, spanning trees and traversals, through its functors. *)
open Common

module Vertex = struct
  type t = int * int
  let compare = compare
  let hash = Hashtbl.hash
  let equal = ( = )
end

module Cost = struct
  type t = int
  let compare = Int.compare
  let default = 0
end

module Roads = Graph.Imperative.Digraph.ConcreteLabeled (Vertex) (Cost)
module Cables = Graph.Persistent.Graph.ConcreteLabeled (Vertex) (Cost)

module Shortest =
  Graph.Path.Dijkstra
    (Roads)
    (struct
      include Cost
      type edge = Roads.E.t
      let weight = Roads.E.label
      let add = ( + )
      let zero = 0
    end)

module Components = Graph.Components.Make (Roads)
module Order = Graph.Topological.Make (Roads)
module Breadth = Graph.Traverse.Bfs (Roads)
module Spanning = Graph.Kruskal.Make (Cables) (Cost)

let side = 60
let anywhere () = let x = random side in (x, random side)

let () =
  let roads = Roads.create () and cables = ref Cables.empty in
  let connect a b =
    let cost = 1 + random 50 in
    Roads.add_edge_e roads (a, cost, b);
    cables := Cables.add_edge_e !cables (a, cost, b)
  in
  for x = 0 to side - 1 do
    for y = 0 to side - 1 do
      connect (x, y) ((x + 1) mod side, y);
      connect (x, y) (x, (y + 1) mod side);
      if random 4 = 0 then connect (x, y) (anywhere ())
    done
  done;
  let sum = ref 0 in
  for _ = 1 to 15 do
    let source = anywhere () in
    sum := mix !sum (snd (Shortest.shortest_path roads source (anywhere ())))
  done;
  report "paths" !sum;
  for _ = 1 to 2 do
    report "components" (fst (Components.scc roads));
    report "ordered" (Order.fold (fun _ count -> count + 1) roads 0);
    report "reached" (Breadth.fold_component (fun (x, y) sum -> sum + x + y) 0 roads (0, 0));
    report "tree" (List.fold_left (fun sum (_, cost, _) -> sum + cost) 0 (Spanning.spanningtree !cables))
  done
