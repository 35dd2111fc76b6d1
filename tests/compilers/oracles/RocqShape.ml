(* What the oracles for Rocq share: the shape of a sentence, and the rows that they print.

   Tactics hold their terms in types that plugins define, so the tree is walked as untyped data. *)

open Constrexpr

(* Every position that the lexer makes points to this very value, which is how the walk knows one. *)
let origin = Loc.InFile { dirpath = None; file = Sys.opaque_identity "input" }

let has v tag size = Obj.is_block v && Obj.tag v = tag && Obj.size v = size
let is_position v = has v 0 7 && Obj.field v 0 == Obj.repr origin
let is_some_position v = has v 0 1 && is_position (Obj.field v 0)
let is_key v = has v 0 2 && Obj.is_block (Obj.field v 1) && Obj.tag (Obj.field v 1) = Obj.string_tag

let term_tag = Obj.tag (Obj.repr (CNotation (None, (InConstrEntry, ""), ([], [], [], []))))
(* Only the tag is wanted. The type of the operands differs between versions. *)
let pattern_tag = Obj.tag (Obj.repr (CPatNotation (None, (InConstrEntry, ""), Obj.magic (), [])))

type application = { at : Loc.t; entry : string; key : string; operands : Obj.t list }

(* The notation that a node of the form { v; loc } applies, if it is one. *)
let application node =
  if not (has node 0 2 && is_some_position (Obj.field node 1)) then None
  else
    let v = Obj.field node 0 in
    let is_term = has v term_tag 3 && has (Obj.field v 2) 0 4 in
    let is_pattern = has v pattern_tag 4 && (has (Obj.field v 2) 0 2 || has (Obj.field v 2) 0 3) in
    if not ((is_term || is_pattern) && is_key (Obj.field v 1)) then None
    else
      let (entry, key) : notation = Obj.obj (Obj.field v 1) in
      let entry = match entry with
        | InCustomEntry name -> name
        | InConstrEntry -> if is_term then "constr" else "pattern" in
      let at = Obj.obj (Obj.field (Obj.field node 1) 0) in
      Some { at; entry; key; operands = Obj.obj (Obj.field (Obj.field v 2) 0) }

let is_builtin a = a.entry = "constr" || a.entry = "pattern"

(* The parser keeps the pair in `(3)` as a notation. It matters only directly under `- _`. *)
let is_numeral_pair a = is_builtin a && a.key = "( _ )"

let tree ~found sentence =
  let out = Buffer.create 1024 in
  let rec walk ~negated v =
    if Obj.is_int v then Buffer.add_string out (string_of_int (Obj.obj v))
    else if is_position v || is_some_position v then Buffer.add_char out '0'
    else if Obj.tag v = Obj.string_tag then Printf.bprintf out "%S" (Obj.obj v)
    else if Obj.tag v = Obj.double_tag then Printf.bprintf out "%h" (Obj.obj v)
    else if Obj.tag v >= Obj.lazy_tag then Buffer.add_char out '?'
    else match application v with
      | Some a when is_numeral_pair a ->
        if negated then Buffer.add_char out '!';
        List.iter (walk ~negated:false) a.operands
      | Some a when is_builtin a && a.key = "- _" ->
        found a;
        Buffer.add_string out "(minus ";
        List.iter (walk ~negated:true) a.operands;
        Buffer.add_char out ')'
      | other ->
        Option.iter found other;
        Printf.bprintf out "(%d" (Obj.tag v);
        for i = 0 to Obj.size v - 1 do
          Buffer.add_char out ' ';
          walk ~negated:false (Obj.field v i)
        done;
        Buffer.add_char out ')' in
  walk ~negated:false (Obj.repr sentence);
  Buffer.contents out

let digest sentence = Digest.to_hex (Digest.string (tree ~found:ignore sentence))

let report ~place (sentence : Vernacexpr.vernac_control) =
  let { Loc.bp; ep; _ } = Option.get sentence.loc in
  let seen = ref [] in
  let shape = tree ~found:(fun a -> seen := (a.at.bp, a.at.ep, a.key) :: !seen) sentence in
  List.sort_uniq compare !seen |> List.iter (fun (first, last, key) ->
      Printf.printf "NOTATION\t%d\t%d\t%s\t%s\n" first last place key);
  let digest = Digest.to_hex (Digest.string shape) in
  Printf.printf "SENTENCE\t%d\t%d\t%s\n" bp ep digest;
  digest

let fail kind offset e =
  let e, info = Exninfo.capture e in
  let offset = match Loc.get_loc info with Some at -> at.bp | None -> offset in
  let message = Pp.string_of_ppcmds (CErrors.print e) |> String.map (function '\n' | '\t' -> ' ' | c -> c) in
  Printf.printf "ERR\t%d\t%s\t%s\n" offset kind message;
  exit 1

let read path =
  let channel = open_in_bin path in
  let text = really_input_string channel (in_channel_length channel) in
  close_in channel;
  let marked = String.length text >= 3 && String.sub text 0 3 = "\xef\xbb\xbf" in
  String.mapi (fun i c -> if marked && i < 3 then ' ' else c) text
