(* Runs one file through the parser of Coq 8.16, sentence by sentence. rocq_oracle.py builds it.

     rocq-tree [--admit] [coqc's -Q, -R, -noinit, ...] -topfile FILE.v [--text COPY.v]

   It writes no .vo file. Whatever FILE.v requires must be compiled.

     --text   read the text from COPY.v, but keep the module name of FILE.v
     --admit  parse the tactics of a proof that ends in Qed, but do not run them. In a section that can
              change a lemma's type and make a later sentence fail; then run again without it.

   Output, with tabs between the fields. Offsets count bytes from 0, and ends are exclusive.

     NOTATION start end place key   place: term, tactic (any command of a plugin) or declaration
     SENTENCE start end digest
     TREE digest                    last line: the whole file, with no positions
     ERR offset kind message        last line, exit code 1. kind: parse or run

   A notation's range leaves out its own parentheses and takes in those of its operands. *)

open RocqShape

let admit = ref false
let copy = ref None

let input text = Pcoq.Parsable.make ~loc:(Loc.initial origin) (Stream.of_string text)

let parse (state : Vernacstate.t) input =
  let mode = Option.map (fun _ -> Vernacinterp.get_default_proof_mode ()) state.lemmas in
  Pcoq.Entry.parse (Pvernac.main_entry mode) input

let report (sentence : Vernacexpr.vernac_control) =
  let place = match sentence.v.expr with
    | VernacExtend _ -> "tactic"
    | VernacNotation _ | VernacSyntacticDefinition _ -> "declaration"
    | _ -> "term" in
  report ~place sentence

let run st (sentence : Vernacexpr.vernac_control) =
  try Vernacinterp.interp ~verbosely:false ~st sentence
  with e -> fail "run" (Option.get sentence.loc).bp e

(* Runs a sentence, or with --admit holds a tactic back until the proof's end shows whether it is needed. *)
let advance (state, held) (sentence : Vernacexpr.vernac_control) =
  let release () = List.fold_left run state (List.rev held) in
  if not !admit then run state sentence, []
  else match sentence.v.expr, Vernac_classifier.classify_vernac sentence with
    | VernacEndProof (Proved (Opaque, None)), _ ->
      run state (CAst.map (fun c -> { c with Vernacexpr.expr = VernacEndProof Admitted }) sentence), []
    | VernacProof _, _ -> run (release ()) sentence, []
    | _, VtProofStep _ -> state, sentence :: held
    | _ -> run (release ()) sentence, []

let rec options = function
  | "--admit" :: rest -> admit := true; options rest
  | "--text" :: path :: rest -> copy := Some path; options rest
  | rest -> (), rest

let () =
  Coqinit.init_ocaml ();
  ignore (Feedback.add_feeder ignore);
  let usage = Boot.Usage.{ executable_name = "rocq-tree"; extra_args = ""; extra_options = "" } in
  let arguments, () = Coqinit.parse_arguments ~parse_extra:options ~usage () in
  let name = arguments.config.logic.toplevel_name in
  let text = match !copy, name with
    | Some path, _ | None, TopPhysical path -> read path
    | None, TopLogical _ -> prerr_endline "rocq-tree: -topfile FILE.v is missing"; exit 2 in
  Flags.quiet := true;
  let injections = Coqinit.init_runtime arguments in
  Coqinit.start_library ~top:(Coqargs.dirpath_of_top name) injections;
  let source = input text and digests = Buffer.create 4096 in
  let rec loop ((state, _) as progress) =
    match parse state source with
    | exception e -> fail "parse" 0 e
    | None -> Printf.printf "TREE\t%s\n" (Digest.to_hex (Digest.string (Buffer.contents digests)))
    | Some sentence ->
      Buffer.add_string digests (report sentence);
      loop (advance progress sentence) in
  loop (Vernacstate.freeze_interp_state ~marshallable:false, [])
