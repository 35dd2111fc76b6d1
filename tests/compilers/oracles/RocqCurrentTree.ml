(* Runs one file through Coq 8.20, and parses other versions of its text beside it. rocq_plugins.py builds it.

     rocq-tree [coqc's -Q, -R, ...] -topfile FILE.v [--also COPY.v]...

   It prints the rows of RocqTree.ml. Each sentence of a copy is parsed in the state in which the file's own is, so
   one run judges them all. Before the last line, `DIFFERS COPY.v offset` names each copy whose tree is another.

   The tactics of a proof that ends in Qed are parsed, and are run only in a section, where they decide its type. *)

open RocqShape

let copies = ref []

let input text = Pcoq.Parsable.make ~loc:(Loc.initial origin) (Gramlib.Stream.of_string text)

let parse (state : Vernacstate.t) input =
  let mode = Option.map (fun _ -> Synterp.get_default_proof_mode ()) state.interp.lemmas in
  Pcoq.Entry.parse (Pvernac.main_entry mode) input

let place (sentence : Vernacexpr.vernac_control) =
  match sentence.v.expr with
  | VernacSynterp (VernacExtend _) -> "tactic"
  | VernacSynterp (VernacNotation _) | VernacSynPure (VernacSyntacticDefinition _) -> "declaration"
  | _ -> "term"

let run st (sentence : Vernacexpr.vernac_control) =
  try Vernacinterp.interp ~intern:Vernacinterp.fs_intern ~verbosely:false ~st sentence
  with e -> fail "run" (Option.get sentence.loc).bp e

(* Runs a sentence, or holds a tactic back until the proof's end shows whether it is needed. *)
let advance (state, held) (sentence : Vernacexpr.vernac_control) =
  let release () = List.fold_left run state (List.rev held) in
  let admitted = Vernacexpr.VernacSynPure (VernacEndProof Admitted) in
  match sentence.v.expr, Vernac_classifier.classify_vernac sentence with
  | VernacSynPure (VernacEndProof (Proved (Opaque, None))), _ when not (Lib.sections_are_opened ()) ->
    run state (CAst.map (fun c -> { c with Vernacexpr.expr = admitted }) sentence), []
  | VernacSynPure (VernacProof _), _ -> run (release ()) sentence, []
  | _, VtProofStep _ -> state, sentence :: held
  | _ -> run (release ()) sentence, []

let rec options = function
  | "--also" :: path :: rest -> copies := path :: !copies; options rest
  | rest -> (), rest

let written text (sentence : Vernacexpr.vernac_control) =
  let { Loc.bp; ep; _ } = Option.get sentence.loc in
  String.sub text bp (ep - bp)

(* The copies that have the same next sentence as the file. Elpi puts positions of its own into a tree, so
   a sentence that is written alike counts too. *)
let still_alike state text own others =
  let is_alike (path, copy, source) =
    let is_same = match own, parse state source with
      | Some own, Some other -> written text own = written copy other || digest own = digest other
      | None, None -> true
      | _ | (exception _) -> false in
    let offset = Option.cata (fun (it : Vernacexpr.vernac_control) -> (Option.get it.loc).bp) 0 own in
    if not is_same then Printf.printf "DIFFERS\t%s\t%d\n" path offset;
    is_same in
  List.filter is_alike others

let () =
  Coqinit.init_ocaml ();
  ignore (Feedback.add_feeder ignore);
  let usage = Boot.Usage.{ executable_name = "rocq-tree"; extra_args = ""; extra_options = "" } in
  let arguments, () = Coqinit.parse_arguments ~parse_extra:options ~usage () in
  let name = arguments.config.logic.toplevel_name in
  let text = match name with
    | TopPhysical path -> read path
    | TopLogical _ -> prerr_endline "rocq-tree: -topfile FILE.v is missing"; exit 2 in
  Flags.quiet := true;
  let injections = Coqinit.init_runtime arguments in
  Coqinit.start_library ~intern:Vernacinterp.fs_intern ~top:(Coqargs.dirpath_of_top name) injections;
  let source = input text in
  let rec loop ((state, _) as progress) others =
    match parse state source with
    | exception e -> fail "parse" 0 e
    | own ->
      let others = still_alike state text own others in
      match own with
      | None -> print_endline "TREE\tsame"
      | Some sentence ->
        ignore (report ~place:(place sentence) sentence);
        loop (advance progress sentence) others in
  loop (Vernacstate.freeze_full_state (), []) (List.map (fun path -> path, read path, input (read path)) !copies)
