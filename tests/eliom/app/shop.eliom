(* Values injected by the server, a remote call, a change of page without a reload, and a message pushed to the client. *)

open%shared Eliom_content.Html
open%client Js_of_ocaml

type%shared order = { item : string; count : int } [@@deriving json]

module%server App = Eliom_registration.App (struct
  let application_name = "shop"
  let global_data_path = None
end)

let%server () = Ocsipersist_settings.set_db_file "shop.db"
let%server prices = [ ("thé", 2.5); ("cake", 4.25) ]
let%server serial = 0x1234_5678_9abc_def0L
let%server sold = ref 0
let%server sales, announce = Lwt_stream.create ()

let%server buy =
  Eliom_client.server_function [%json: order] (fun { item; count } ->
      sold := !sold + count;
      announce (Some item);
      Lwt.return (!sold, float count *. List.assoc item prices, Int64.neg serial))

let%client show id text = (Dom_html.getElementById id)##.textContent := Js.some (Js.string text)

let%server service path =
  Eliom_service.create ~path:(Eliom_service.Path path) ~meth:(Eliom_service.Get Eliom_parameter.unit) ()

let%server home = service []
let%server about = service [ "about" ]
let%server page contents = Lwt.return F.(html (head (title (txt "Shop")) []) (body contents))
let%server field id = F.(p ~a:[ a_id id ] [])

let%server () =
  App.register ~service:home (fun () () ->
      let news = Eliom_comet.Channel.create (Lwt_stream.clone sales) in
      let _ : unit Eliom_client_value.t =
        [%client
          Eliom_client.onload (fun () ->
              Lwt.async (fun () -> Lwt_stream.iter (fun item -> show "news" ("sold " ^ item)) ~%(news : string Eliom_comet.Channel.t));
              let offer (item, price) = Printf.sprintf "%s %g" item price in
              show "offer" (Printf.sprintf "%s %Lx" (String.concat ", " (List.map offer ~%prices)) ~%serial))]
      in
      let order =
        [%client
          fun _ ->
            Lwt.async (fun () ->
                ~%buy { item = "thé"; count = 3 }
                |> Lwt.map (fun (sold, cost, serial) -> show "receipt" (Printf.sprintf "%d %g %Ld" sold cost serial)))]
      in
      page
        [ field "offer"; field "receipt"; field "news";
          D.(button ~a:[ a_onclick order ] [ txt "Buy" ]);
          D.(a ~service:about [ txt "About" ] ()) ]);
  App.register ~service:about (fun () () -> page F.[ h1 [ txt (Printf.sprintf "%d sold" !sold) ] ])

let%server () =
  Ocsigen_server.start
    ~ports:[ (`IPv4 Unix.inet_addr_loopback, int_of_string Sys.argv.(1)) ]
    ~logdir:"." ~datadir:"." ~command_pipe:"commands" ~default_charset:(Some "utf-8")
    [ Ocsigen_server.host [ Staticmod.run ~dir:"static" (); Eliom.run () ] ]
