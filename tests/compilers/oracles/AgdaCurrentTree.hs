-- Scope-checks Agda files with the library of Agda 2.6.4 or 2.8, and prints what AgdaTree.hs does.
-- Arguments: the include folders. stdin: lines of "FILE<TAB>TEXT", as there.
--
-- These versions give their syntax no Data instances, so the tree is walked on the heap.
{-# LANGUAGE CPP, LambdaCase #-}
import Agda.Interaction.FindFile
import Agda.Interaction.Imports
import Agda.Interaction.Library (OptionsPragma (..))
import Agda.Interaction.Options
import qualified Agda.Syntax.Abstract as A
import Agda.Syntax.Abstract.Name
import Agda.Syntax.Common
import Agda.Syntax.Common.Pretty (prettyShow)
import qualified Agda.Syntax.Concrete as C
import Agda.Syntax.Literal (Literal)
import Agda.Syntax.Notation
import Agda.Syntax.Parser (moduleParser, parseFile, runPMIO)
import Agda.Syntax.Position
import Agda.Syntax.Translation.ConcreteToAbstract
import Agda.TypeChecking.Errors
import Agda.TypeChecking.Monad hiding (Closure)
import Agda.Utils.FileName
import Control.Exception (evaluate)
import Control.Monad
import Control.Monad.Except (catchError)
import Control.Monad.IO.Class
import Data.IORef
import Data.List
import GHC.Exts.Heap (Box (..), GenClosure (..), asBox, getBoxedClosureData)
import GHC.Fingerprint
import System.Environment
import System.IO
import Unsafe.Coerce

-- Positions, parentheses and scopes are no part of the tree.
isSkipped :: String -> String -> Bool
isSkipped "Agda.Syntax.Concrete" constructor = constructor /= "FieldAssignment"
isSkipped home constructor = home `elem` homes || constructor `elem` ["ImportDirective", "ScopeCopyInfo"]
  where homes = ["Agda.Syntax.Position", "Agda.Syntax.Scope.Base", "Agda.Syntax.Info"]

walk :: (String -> IO ()) -> (String -> IO ()) -> Bool -> Box -> IO ()
walk leaf row isInSpine box@(Box x) = getBoxedClosureData box >>= \case
  ThunkClosure{} -> forced; SelectorClosure{} -> forced; APClosure{} -> forced; APStackClosure{} -> forced
  IndClosure _ value -> walk leaf row isInSpine value
  BlackholeClosure _ value -> walk leaf row isInSpine value
  ConstrClosure _ children numbers _ home constructor
    | isSkipped home constructor -> pure ()
    | otherwise -> case (home, constructor) of
        ("Agda.Syntax.Abstract", "ScopedExpr") | A.ScopedExpr _ e <- unsafeCoerce x -> walk leaf row False (asBox e)
        ("Agda.Syntax.Abstract", "App") | whole@(A.App _ f a) <- unsafeCoerce x -> do
          unless isInSpine (mapM_ row (application whole []))
          leaf "App" >> walk leaf row True (asBox f) >> walk leaf row False (asBox a)
        ("Agda.Syntax.Abstract.Name", "Name") -> leaf (numbered (unsafeCoerce x))
        ("Agda.Syntax.Abstract.Name", "QName") -> let q = unsafeCoerce x in leaf (prettyShow (qnameModule q) ++ numbered (qnameName q))
        ("Agda.Syntax.Concrete.Name", "Name") -> leaf (prettyShow (unsafeCoerce x :: C.Name))
        ("Agda.Syntax.Concrete.Name", "NoName") -> pure ()
        ("Agda.Syntax.Literal", _) -> leaf (prettyShow (unsafeCoerce x :: Literal))
        ("Agda.Syntax.Common", "ArgInfo") -> let i = unsafeCoerce x :: ArgInfo in leaf (show (getHiding i, isRelevant i, hasQuantity0 i))
        _ -> do
          when (home == "Agda.Syntax.Abstract") (mapM_ row (inPattern constructor x))
          -- Other constructors can show padding among their numbers.
          leaf (constructor ++ if last constructor == '#' || constructor == "IS" then show numbers else "")
          mapM_ (walk leaf row False) children
  _ -> pure ()
  where forced = walk leaf row isInSpine . Box =<< evaluate x

-- The number tells apart two bindings of one name.
numbered :: Name -> String
numbered n = prettyShow (nameConcrete n) ++ "#" ++ (case nameId n of NameId i _ -> show i)

tokens :: HasRange a => a -> String
tokens x = intercalate "," [show (posPos (iStart i)) ++ "-" ++ show (posPos (iEnd i)) | i <- rangeIntervals (getRange x)]

-- The function of a plain application is wrapped in ScopedExpr, so a bare name there is an operator.
application :: A.Expr -> [NamedArg A.Expr] -> [String]
application e operands = case e of
  A.App _ f a -> application f (a : operands)
  A.Var{} -> found; A.Def'{} -> found; A.Macro{} -> found; A.Con{} -> found; A.Proj{} -> found; A.PatternSyn{} -> found
  _ -> []
  where found = [intercalate "\t" ("OP" : tokens e : map tokens operands)]

inPattern :: String -> a -> [String]
inPattern constructor x
  | constructor `elem` ["ConP", "DefP", "PatternSynP"] = case unsafeCoerce x :: A.Pattern of
      A.ConP _ q ps -> applied (headAmbQ q) (map tokens ps)
      A.DefP _ q ps -> applied (headAmbQ q) (map tokens ps)
      A.PatternSynP _ q ps -> applied (headAmbQ q) (map tokens ps)
      _ -> []
  | constructor `elem` ["LHSHead", "LHSProj"] = case unsafeCoerce x :: A.LHSCore of
      A.LHSHead q ps -> applied q (map tokens ps)
      A.LHSProj q p ps -> applied (headAmbQ q) (tokens p : map tokens ps)
      _ -> []
  | otherwise = []
  where
    applied q arguments = let n = qnameName q in
      [intercalate "\t" ("PAT" : prettyShow (nameConcrete n) : show (holes n) : tokens q : arguments) | not (null arguments)]
    holes n = case theNotation (nameFixity n) of
      [] -> C.numHoles (nameConcrete n)
      parts -> length (filter isAHole parts)

answer :: [FilePath] -> FilePath -> FilePath -> TCM ()
answer roots path text = do
  -- The last file is forgotten, but the interfaces that were read are kept.
  resetState
  setCommandLineOptions defaultOptions { optIncludePaths = roots, optDefaultLibs = False }
  file <- liftIO (absolute path)
#if MIN_VERSION_Agda(2,8,0)
  origin <- srcFromPath file
  let current = srcFileId origin
      place = origin
#else
  let origin = SourceFile file
      current = file
      place = file
#endif
  own <- srcModuleName <$> parseSource origin
  (outcome, _) <- runPMIO . parseFile moduleParser (mkRangeFile file (Just own)) =<< liftIO (readFile text)
  ((parsed, _), _) <- either (const (internalError "it does not parse")) pure outcome
  localTC (\e -> e { envCurrentPath = Just current, envImportPath = [own] }) $ do
    forM_ [OptionsPragma o r | C.OptionsPragma r o <- C.modPragmas parsed] setOptionsFromPragma
    declarations <- topLevelDecls <$> concreteToAbstract_ (TopLevel place own (C.modDecls parsed))
    liftIO $ do
      (leaves, rows) <- (,) <$> newIORef [] <*> newIORef []
      walk (modifyIORef leaves . (:)) (modifyIORef rows . (:)) False (asBox declarations)
      putStrLn . ("TREE\t" ++) . show . fingerprintString . unwords =<< readIORef leaves
      mapM_ putStrLn =<< readIORef rows

main :: IO ()
main = do
  roots <- getArgs
  requests <- lines <$> getContents
  void $ runTCMTop $ do
    setInteractionOutputCallback (\_ -> return ())
    forM_ requests $ \request -> do
      let (path, _ : text) = break (== '\t') request
      answer roots path text `catchError` \e -> liftIO . putStrLn . ("ERR\t" ++) . unwords . words =<< renderError e
      liftIO $ putStrLn "END" >> hFlush stdout
