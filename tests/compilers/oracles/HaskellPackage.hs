-- Prints how GHC 9.6 to 9.10 groups modules of a package, which import the installed build of that package.
--
-- Usage: oracle LIBDIR CABALFILE FLAG... with the path of a module on each line of the input.
-- HaskellRows.hs describes the output. An empty line asks for `FILE path` of each module of the library.
{-# LANGUAGE ScopedTypeVariables #-}
module Main (main) where

import Control.Exception (Exception, SomeException, fromException, throwIO)
import Control.Monad
import Control.Monad.Catch (catch)
import qualified Data.ByteString as Bytes
import Data.IORef
import qualified Distribution.Compiler as Cabal
import qualified Distribution.ModuleName as Cabal
import qualified Distribution.PackageDescription as Cabal
import Distribution.PackageDescription.Configuration (finalizePD)
import Distribution.PackageDescription.Parsec (parseGenericPackageDescriptionMaybe)
import Distribution.Pretty (prettyShow)
import Distribution.System (buildPlatform)
import Distribution.Types.ComponentRequestedSpec (defaultComponentRequestedSpec)
import Distribution.Utils.Path (getSymbolicPath)
import GHC
import GHC.Plugins hiding ((<>))
import HaskellRows
import System.Directory (doesFileExist)
import System.Environment (getArgs)
import System.FilePath
import System.IO

-- Types bear on no grouping, unless a splice that is still to run asks for them.
data NothingLeft = NothingLeft deriving Show
instance Exception NothingLeft

main :: IO ()
main = do
  libdir : cabalFile : arguments <- getArgs
  library <- libraryOf cabalFile
  hasSplices <- newIORef False
  requests <- lines <$> getContents
  runGhc (Just libdir) $ do
    (defaults, logger) <- (,) <$> getSessionDynFlags <*> getLogger
    (flags, _, _) <- parseDynamicFlags logger defaults (map noLoc (flagsOf library ++ ["-w", "-i"] ++ arguments))
    _ <- setSessionDynFlags flags
    let plugin = StaticPlugin (PluginWithArgs (printer hasSplices) [])
    fresh <- (\env -> env { hsc_plugins = (hsc_plugins env) { staticPlugins = [plugin] } }) <$> getSession
    forM_ requests $ \path -> do
      setSession fresh
      if null path then liftIO (printFiles library) else rename path `catch` (liftIO . report)
      liftIO (row ["END"] >> hFlush stdout)

libraryOf :: FilePath -> IO Cabal.Library
libraryOf file = do
  Just description <- parseGenericPackageDescriptionMaybe <$> Bytes.readFile file
  let compiler = Cabal.unknownCompilerInfo Cabal.buildCompilerId Cabal.NoAbiTag
  Right (package, _) <- pure (finalizePD mempty defaultComponentRequestedSpec (const True) buildPlatform compiler [] description)
  pure (maybe Cabal.emptyLibrary id (Cabal.library package))

flagsOf :: Cabal.Library -> [String]
flagsOf library = map ("-X" ++) (language : extensions) ++ map ("-I" ++) ("." : Cabal.includeDirs info) ++ Cabal.cppOptions info
  where
    info = Cabal.libBuildInfo library
    language = maybe "Haskell98" prettyShow (Cabal.defaultLanguage info)
    extensions = map prettyShow (Cabal.usedExtensions info)

printFiles :: Cabal.Library -> IO ()
printFiles library = filterM doesFileExist paths >>= mapM_ (\path -> row ["FILE", normalise path])
  where
    folders = map getSymbolicPath (Cabal.hsSourceDirs (Cabal.libBuildInfo library))
    paths = [folder </> Cabal.toFilePath name <.> "hs" | folder <- if null folders then ["."] else folders, name <- Cabal.explicitLibModules library]

rename :: FilePath -> Ghc ()
rename path = do
  setTargets . pure =<< guessTarget path Nothing Nothing
  summaries <- mgModSummaries <$> depanal [] False
  mapM_ (typecheckModule <=< parseModule) summaries

report :: SomeException -> IO ()
report problem = case fromException problem of
  Just NothingLeft -> pure ()
  Nothing -> row ["ERR", take 300 (unwords (words (show problem)))]

printer :: IORef Bool -> Plugin
printer hasSplices = defaultPlugin
  { parsedResultAction = \_ summary parsed -> liftIO $ do
      let tree = hpm_module (parsedResultModule parsed)
      writeIORef hasSplices (not (null [() | L _ SpliceD{} <- hsmodDecls (unLoc tree)]))
      parsed <$ printParsed summary tree
  , renamedResultAction = \_ environment group -> liftIO $ do
      printRenamed group
      goesOn <- readIORef hasSplices
      if goesOn then pure (environment, group) else throwIO NothingLeft }
