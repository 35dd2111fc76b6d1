(* Reads the paths of Standard ML files on stdin, one a line, and prints Poly/ML's reading of each:

     application START END   an infix identifier, `andalso` or `orelse`, in byte offsets
     tree TEXT               a top-level declaration, parentheses apart
     fixity NAME             the file leaves this name another fixity than it found
     error LINE              a syntax error, which ends the reading
     end

   Each file starts from the initial fixities, with those on top that the file $SML_PRELUDE leaves,
   if there is one. Its reading comes first. Nothing in a file is run. *)

open PolyML

fun say words = TextIO.output (TextIO.stdOut, String.concatWith " " words ^ "\n")

(* The printer writes "..." for what is deeper, or later in a list, than it is asked for. *)
val whole = 1000000

fun printed depth (_, properties) =
  List.foldl (fn (PTprint show, _) => SOME (show depth) | (_, found) => found) NONE properties

fun children (_, properties) =
  let
    fun from (node as (_, properties)) =
      node :: List.concat (map (fn PTnextSibling next => from (next ()) | _ => []) properties)
  in
    List.concat (map (fn PTfirstChild first => from (first ()) | _ => []) properties)
  end

fun parts (PrettyBlock (_, _, _, items)) = List.filter (fn PrettyBreak _ => false | _ => true) items
  | parts _ = []

(* `a : t` and `a as p` print like `a + b`, but have no child for the word in the middle. *)
fun isApplication (node, below) =
  case (Option.map parts (printed 2 node), below) of
    (SOME [_, PrettyString word, _], [_, _]) => word = "andalso" orelse word = "orelse"
  | (SOME [_, PrettyString word, _], [_, operator, _]) =>
      (case printed 1 operator of SOME (PrettyString name) => name = word | _ => false)
  | _ => false

fun sayApplications (node as ({startPosition, endPosition, ...} : location, _)) =
  let val below = children node
  in
    if isApplication (node, below)
    then say ["application", FixedInt.toString startPosition, FixedInt.toString endPosition]
    else ();
    app sayApplications below
  end

(* The printer makes a block of each node, so its blocks show a grouping that its text does not. *)
fun outline (PrettyString text, rest) = "\"" :: String.toString text :: "\"" :: rest
  | outline (block, rest) =
      case parts block of
        [PrettyString "(", inner, PrettyString ")"] => outline (inner, rest)
      | items => "[" :: foldr outline ("]" :: rest) items

fun words (PrettyString text) = [text]
  | words block = List.concat (map words (parts block))

fun after _ [] = []
  | after keyword (PrettyString word :: rest) = if word = keyword then rest else after keyword rest
  | after keyword (_ :: rest) = after keyword rest

(* The fixity declarations that outlive a unit. A unit with an unbound name yields no code that
   could tell them, so they are taken from its tree. *)
fun lastingFixities declaration =
  let
    val within = List.concat o map lastingFixities
    val itself = fn () => [String.concatWith " " (words declaration)]
  in
    case parts declaration of
      PrettyString "nonfix" :: _ => itself ()
    | PrettyString "local" :: rest => within (after "in" rest)
    | PrettyString "abstype" :: rest => within (after "with" rest)
    | PrettyString _ :: _ => []
    | [] => []
    | items as first :: _ =>
        (case parts first of
           PrettyString "infix" :: _ => itself ()
         | PrettyString "infixr" :: _ => itself ()
         | _ => within items)
  end

(* It binds no value, type or module, which the parser does not need. *)
fun nameSpaceOf fixities : NameSpace.nameSpace =
  let
    fun absent _ = NONE
    fun none () = []
    fun lookupFix name =
      case List.find (fn (declared, _) => declared = name) (!fixities) of
        SOME (_, fixity) => SOME fixity
      | NONE => #lookupFix globalNameSpace name
  in
    { lookupFix = lookupFix, enterFix = fn entry => fixities := entry :: !fixities, allFix = none
    , lookupVal = absent, enterVal = ignore, allVal = none
    , lookupType = absent, enterType = ignore, allType = none
    , lookupStruct = absent, enterStruct = ignore, allStruct = none
    , lookupSig = absent, enterSig = ignore, allSig = none
    , lookupFunct = absent, enterFunct = ignore, allFunct = none }
  end

fun reader (text, position) () =
  if !position < size text
  then SOME (String.sub (text, !position)) before position := !position + 1
  else NONE

fun declare nameSpace text =
  compiler (reader (text, ref 0), [Compiler.CPNameSpace nameSpace, Compiler.CPOutStream ignore]) ()

fun sayUnits (text, nameSpace) =
  let
    val position = ref 0
    val tree = ref NONE
    val options =
      [ Compiler.CPNameSpace nameSpace
      , Compiler.CPLineOffset (fn () => FixedInt.fromInt (!position))
      , Compiler.CPErrorMessageProc ignore
      , Compiler.CPCompilerResultFun (fn (parsed, _) => fn () => tree := parsed) ]
    fun line () =
      Substring.foldl (fn (c, n) => if c = #"\n" then n + 1 else n) 1
        (Substring.substring (text, 0, !position))
    fun next () =
      if !position = size text then ()
      else
        ( compiler (reader (text, position), options) ()
        ; case !tree of
            NONE => say ["error", Int.toString (line ())]
          | SOME parsed =>
              let val declarations = map (valOf o printed whole) (children parsed)
              in
                sayApplications parsed;
                app (fn each => say ["tree", concat (outline (each, []))]) declarations;
                app (declare nameSpace) (List.concat (map lastingFixities declarations));
                next ()
              end )
  in
    next ()
  end

fun sayChanged fixities =
  let
    val text = words o NameSpace.Infixes.print
    fun isInitial (name, fixity) =
      case #lookupFix globalNameSpace name of
        SOME initial => text initial = text fixity
      | NONE => hd (text fixity) = "nonfix"
  in
    app (fn entry => if isInitial entry then () else say ["fixity", #1 entry]) fixities
  end

(* Returns the fixities that the file leaves. *)
fun sayFile start path =
  let
    val stream = BinIO.openIn path
    val text = Byte.bytesToString (BinIO.inputAll stream) before BinIO.closeIn stream
    val fixities = ref start
  in
    sayUnits (text, nameSpaceOf fixities);
    sayChanged (!fixities);
    say ["end"];
    !fixities
  end

val start = case OS.Process.getEnv "SML_PRELUDE" of SOME path => sayFile [] path | NONE => []
val paths = String.tokens (fn c => c = #"\n") (TextIO.inputAll TextIO.stdIn)
val () = app (ignore o sayFile start) paths
