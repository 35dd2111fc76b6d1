{-# LANGUAGE ScopedTypeVariables, LambdaCase #-}
-- Scope-checks Agda files with the compiler's own library (2.6.2.2) and prints the resolved tree.
-- Arguments: the include folders. They must not change during the run, as imports stay loaded.
-- stdin: lines of "FILE<TAB>TEXT", two paths. TEXT is read as if it stood at FILE.
-- stdout, for each line, with tabs between fields:
--   ERR message                           or
--   TREE s-expression                     with no positions or parentheses, then any number of
--   OP head operand...                    an operator application in an expression
--   PAT name holes head argument...       any application in a pattern or a left-hand side
-- and then END. A head or an argument is "start-end,...": code points from 1, ends exclusive.
import Control.Monad
import Control.Monad.Except
import Data.Data
import Data.List
import Data.Void
import System.IO
import System.Environment
import Agda.Utils.Lens ((^.))
import qualified Agda.Syntax.Abstract as A
import qualified Agda.Syntax.Concrete as C
import Agda.Syntax.Abstract.Name
import Agda.Syntax.Common
import Agda.Syntax.Position
import Agda.Syntax.Parser (moduleParser, parseFile)
import Agda.Syntax.Notation
import Agda.Syntax.Translation.ConcreteToAbstract
import Agda.Interaction.Options
import Agda.TypeChecking.Monad
import Agda.TypeChecking.Errors
import Agda.TypeChecking.Warnings (runPM)
import Agda.Utils.FileName
import Agda.Utils.Pretty (prettyShow)

-- Positions, parentheses and scopes are no part of the tree.
skip :: Data a => a -> Bool
skip x = typeOf x == typeRep (Proxy :: Proxy C.Expr) || tyConName (typeRepTyCon (typeOf x)) `elem`
  ["Range'","ScopeInfo","AppInfo","ExprInfo","PatInfo","ConPatInfo","MetaInfo","DefInfo'","DeclInfo","LetInfo"
  ,"LHSInfo","ModuleInfo","MutualInfo","ScopeCopyInfo","ImportDirective'","Origin","FreeVariables","ProjOrigin","Annotation"]

-- The number tells apart two bindings of one name.
nm :: Name -> String
nm n = prettyShow (nameConcrete n) ++ "#" ++ (case nameId n of NameId i _ -> show i)

dump :: Data a => a -> ShowS
dump x
  | skip x = id
  | Just (A.ScopedExpr _ e) <- cast x = dump e
  | Just (q :: QName) <- cast x = showChar ' ' . showString (prettyShow (qnameModule q)) . showChar '.' . showString (nm (qnameName q))
  | Just (n :: Name) <- cast x = showChar ' ' . showString (nm n)
  | Just (n :: C.Name) <- cast x = showChar ' ' . showString (prettyShow n)
  | Just (s :: String) <- cast x = showChar ' ' . shows s
  | Just (i :: ArgInfo) <- cast x = if visible i && isRelevant i && not (hasQuantity0 i) then id else
      showChar ' ' . shows (getHiding i, getRelevance i, hasQuantity0 i)
  | otherwise = showString " (" . showString (showConstr (toConstr x)) . foldr (.) id (gmapQ dump x) . showChar ')'

tokens :: HasRange a => a -> String
tokens x = intercalate "," [at (iStart i) ++ "-" ++ at (iEnd i) | i <- rangeIntervals (getRange x)]
  where at = show . posPos

row :: [String] -> [String] -> [String]
row fields = (intercalate "\t" fields :)

spine :: A.Expr -> [NamedArg A.Expr] -> (A.Expr, [NamedArg A.Expr])
spine (A.App _ f a) as = spine f (a : as)
spine h as = (h, as)

-- The scope checker wraps each expression of the source in ScopedExpr, the function of a plain
-- application included. So a name with no wrapper at the head of a spine is an operator.
isName :: A.Expr -> Bool
isName = \case
  A.Var{} -> True; A.Def'{} -> True; A.Macro{} -> True
  A.Con{} -> True; A.Proj{} -> True; A.PatternSyn{} -> True
  _ -> False

holes :: Name -> Int
holes n = case theNotation (nameFixity n) of
  [] -> C.numHoles (nameConcrete n)
  parts -> length (filter isAHole parts)

apps :: Data a => a -> [String] -> [String]
apps x
  | skip x = id
  | Just (_ :: QName) <- cast x = id
  | Just (_ :: Name) <- cast x = id
  | Just (_ :: ArgInfo) <- cast x = id
  | Just e@A.App{} <- cast x, (h, as) <- spine e [], isName h =
      row ("OP" : tokens h : map tokens as) . apps as
  | Just (p :: A.Pattern) <- cast x = inPattern p . rest
  | Just (p :: A.Pattern' Void) <- cast x = inPattern p . rest
  | Just (A.LHSHead q ps :: A.LHSCore) <- cast x = applied q (map tokens ps) . rest
  | Just (A.LHSProj q p ps :: A.LHSCore) <- cast x =
      applied (headAmbQ q) (tokens p : map tokens ps) . rest
  | otherwise = rest
  where
    rest = foldr (.) id (gmapQ apps x)
    inPattern :: A.Pattern' e -> [String] -> [String]
    inPattern = \case
      A.ConP _ q ps -> applied (headAmbQ q) (map tokens ps)
      A.DefP _ q ps -> applied (headAmbQ q) (map tokens ps)
      A.PatternSynP _ q ps -> applied (headAmbQ q) (map tokens ps)
      _ -> id
    applied _ [] = id
    applied q as = let n = qnameName q in
      row ("PAT" : prettyShow (nameConcrete n) : show (holes n) : tokens q : as)

-- Forgets the last file but keeps its imports, which are most of the cost.
reset :: TCM ()
reset = do
  old <- getTC
  resetState
  setTCLens stVisitedModules (old ^. stVisitedModules)
  setTCLens stImports (old ^. stImports)
  setTCLens stImportedBuiltins (old ^. stImportedBuiltins)
  setTCLens stPatternSynImports (old ^. stPatternSynImports)
  setTCLens stModuleToSource (old ^. stModuleToSource)

answer :: [FilePath] -> FilePath -> FilePath -> TCM ()
answer roots file text = do
  reset
  setCommandLineOptions defaultOptions { optIncludePaths = roots, optUseLibs = False, optDefaultLibs = False }
  f <- liftIO (absolute file)
  (m, _) <- runPM . parseFile moduleParser f =<< liftIO (readFile text)
  let name = C.topLevelModuleName m
  localTC (\e -> e { envCurrentPath = Just f, envImportPath = [name] }) $ do
    forM_ [o | C.OptionsPragma _ o <- C.modPragmas m] setOptionsFromPragma
    ds <- topLevelDecls <$> concreteToAbstract_ (TopLevel f name (C.modDecls m))
    liftIO $ putStrLn ("TREE\t" ++ dump ds "") >> mapM_ putStrLn (apps ds [])

main :: IO ()
main = do
  roots <- getArgs
  requests <- lines <$> getContents
  void $ runTCMTop $ do
    setInteractionOutputCallback (\_ -> return ())
    forM_ requests $ \request -> do
      let (file, _ : text) = break (== '\t') request
      answer roots file text `catchError` \e -> do
        s <- prettyError e
        liftIO $ putStrLn ("ERR\t" ++ unwords (words s))
      liftIO $ putStrLn "END" >> hFlush stdout
