-- Prints the exports and fixities of interface files, for haskell_index.py. It builds with GHC 9.0 and 9.10.
--
-- Usage: HaskellExports LIBDIR, with a path on each line of the input. The path GHC.Prim is the module with no file.
-- Each line of the output has fields separated by tabs:
--   FILE path
--   EXPORT unit module parent name is-a-type is-known-to-the-compiler
--   FIXITY name is-a-type code
{-# LANGUAGE CPP #-}
module Main (main) where

import Control.Monad
import Data.List (intercalate)
import GHC
import GHC.Builtin.Names (gHC_PRIM)
import GHC.Builtin.Utils (isKnownKeyName)
import GHC.Driver.Main (hscGetModuleInterface)
import GHC.Iface.Binary
import GHC.Plugins
import GHC.Types.Avail
#if __GLASGOW_HASKELL__ >= 902
import GHC.Types.Fixity
#endif
import System.Environment (getArgs)
#if __GLASGOW_HASKELL__ < 902
import GHC.Tc.Utils.Monad (initTcRnIf)
import GHC.Types.FieldLabel
#endif

main :: IO ()
main = do
  [libdir] <- getArgs
  paths <- lines <$> getContents
  runGhc (Just libdir) $ do
    _ <- setSessionDynFlags =<< getSessionDynFlags
    session <- getSession
    liftIO $ forM_ paths $ \path -> do
      interface <- if path == "GHC.Prim" then hscGetModuleInterface session gHC_PRIM else readInterface session path
      row ["FILE", path]
      forM_ (concatMap exported (mi_exports interface)) $ \(parent, text, name) -> row
        [ "EXPORT", unitString (moduleUnit (nameModule name)), moduleNameString (moduleName (nameModule name))
        , parent, text, flag (isTyConName name), flag (isKnownKeyName name) ]
      forM_ (mi_fixities interface) $ \(name, fixity) ->
        row ["FIXITY", occNameString name, flag (isTcOcc name), code fixity]

readInterface :: HscEnv -> FilePath -> IO ModIface
-- Each name with its parent and its spelling.
exported :: AvailInfo -> [(String, String, Name)]
exported (Avail name) = [("", getOccString name, name)]
#if __GLASGOW_HASKELL__ < 902
exported (AvailTC parent names fields) =
  map (member parent) names ++ [(getOccString parent, unpackFS (flLabel each), flSelector each) | each <- fields]
readInterface session = initTcRnIf 's' session () () . readBinIface IgnoreHiWay QuietBinIFaceReading
#else
exported (AvailTC parent names) = map (member parent) names
readInterface session = readBinIface (targetProfile (hsc_dflags session)) (hsc_NC session) IgnoreHiWay QuietBinIFace
#endif

member :: Name -> Name -> (String, String, Name)
member parent name = (if name == parent then "" else getOccString parent, getOccString name, name)

code :: Fixity -> String
code (Fixity _ level _) | level < 0 = "?"
code (Fixity _ level InfixL) = 'l' : show level
code (Fixity _ level InfixR) = 'r' : show level
code (Fixity _ level InfixN) = 'n' : show level

flag :: Bool -> String
flag is = if is then "1" else ""

row :: [String] -> IO ()
row = putStrLn . intercalate "\t"
