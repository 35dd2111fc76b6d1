-- Prints how GHC groups a module. It builds with GHC 9.0 to 9.10.
--
-- Each line of the output has fields separated by tabs:
--   MODULE path      the lines up to the next MODULE or END are about this file
--   CPP text         a line that the C preprocessor wrote
--   SPLICE span      Template Haskell replaces this text
--   OP span          an operator application or a negation, after fixities are resolved
--   LITERAL span     a negative number in a pattern, which GHC does not take for a negation
--   TREE hash        one for each group of declarations; parentheses, positions and fixities do not count
--   ERR message
--   END
-- A span is a path, a line and a column, and a line and a column just after its end.
{-# LANGUAGE CPP, GADTs, RankNTypes, ScopedTypeVariables, TypeApplications #-}
module HaskellRows (row, printParsed, printRenamed) where

import Control.Monad
import Data.ByteString (ByteString)
import Data.Data hiding (Fixity, Infix, tyConName)
import qualified Data.Data
import Data.List (intercalate, mapAccumL)
import qualified Data.Map as Map
import GHC
import GHC.Fingerprint (fingerprintString)
import GHC.Plugins hiding ((<>))

#if __GLASGOW_HASKELL__ < 902
#define getLocA getLoc
#endif

row :: [String] -> IO ()
row = putStrLn . intercalate "\t"

printParsed :: Data a => ModSummary -> a -> IO ()
printParsed summary parsed = do
  let source = msHsFilePath summary
  row ["MODULE", source]
  when (ms_hspp_file summary /= source) $
    mapM_ (\line -> row ["CPP", line]) . lines =<< readFile (ms_hspp_file summary)
  mapM_ (place "SPLICE") (collect splice parsed)

printRenamed :: HsGroup GhcRn -> IO ()
printRenamed group = do
  mapM_ (place "OP") (collect application group)
  mapM_ (place "LITERAL") (collect negativeLiteral group)
  row ["TREE", digest (shape group [])]

place :: String -> SrcSpan -> IO ()
place tag (RealSrcSpan at _) = row $ tag : unpackFS (srcSpanFile at)
  : [show (part at) | part <- [srcSpanStartLine, srcSpanStartCol, srcSpanEndLine, srcSpanEndCol]]
place _ _ = pure ()

collect :: forall a r. Data a => (forall b. Data b => b -> Maybe r) -> a -> [r]
collect pick whole = go whole []
  where
    go :: forall c. Data c => c -> [r] -> [r]
    go x
      | isAboutPlaces x = id
      | otherwise = maybe id (:) (pick x) . foldr (.) id (gmapQ go x)

isAboutPlaces :: Data a => a -> Bool
isAboutPlaces x = typeName x /= "GenLocated" && home `elem` ["GHC.Parser.Annotation", "GHC.Types.SrcLoc"]
  where home = tyConModule (typeRepTyCon (typeOf x))

typeName :: Data a => a -> String
typeName = Data.Data.tyConName . typeRepTyCon . typeOf

splice :: Data a => a -> Maybe SrcSpan
splice x
  | Just e <- cast @_ @(LHsExpr GhcPs) x, constructor (unLoc e) `elem` ["HsSpliceE", "HsUntypedSplice", "HsTypedSplice"] =
      Just (getLocA e)
  | Just p@(L _ SplicePat{}) <- cast @_ @(LPat GhcPs) x = Just (getLocA p)
  | Just t@(L _ HsSpliceTy{}) <- cast @_ @(LHsType GhcPs) x = Just (getLocA t)
  | Just d@(L _ SpliceD{}) <- cast @_ @(LHsDecl GhcPs) x = Just (getLocA d)
  | otherwise = Nothing

negativeLiteral :: Data a => a -> Maybe SrcSpan
negativeLiteral x
  | Just p@(L _ (NPat _ _ (Just _) _)) <- cast @_ @(LPat GhcRn) x = Just (getLocA p)
  | otherwise = Nothing

-- The renamer leaves stale spans on regrouped patterns, types and commands, so those come from the operands.
application :: Data a => a -> Maybe SrcSpan
application x
  | Just e@(L _ OpApp{}) <- cast @_ @(LHsExpr GhcRn) x = Just (getLocA e)
  | Just e@(L _ NegApp{}) <- cast @_ @(LHsExpr GhcRn) x = Just (getLocA e)
  | Just p@(L _ (ConPat _ _ InfixCon{})) <- cast x = Just (ofPattern p)
  | Just t@(L _ HsOpTy{}) <- cast x = Just (ofType t)
  | Just c@(L _ (HsCmdArrForm _ _ Infix _ _)) <- cast x = Just (ofCommand c)
  | otherwise = Nothing
  where
    ofPattern :: LPat GhcRn -> SrcSpan
    ofPattern (L _ (ConPat _ _ (InfixCon a b))) = combineSrcSpans (ofPattern a) (ofPattern b)
    ofPattern p = getLocA p
    ofType :: LHsType GhcRn -> SrcSpan
    ofType (L _ t@HsOpTy{}) = foldr1 combineSrcSpans [ofType each | Just each <- gmapQ cast t]
    ofType t = getLocA t
    ofCommand :: LHsCmd GhcRn -> SrcSpan
    ofCommand (L _ (HsCmdArrForm _ _ Infix _ tops)) = foldr1 combineSrcSpans [ofCommand c | L _ (HsCmdTop _ c) <- tops]
    ofCommand c = getLocA c

constructor :: Data a => a -> String
constructor = showConstr . toConstr

-- The tree in prefix order.
shape :: Data a => a -> [Either Name String] -> [Either Name String]
shape x
  | kind == "GenLocated" = foldr (.) id (drop 1 (gmapQ shape x))
  | isAboutPlaces x = id
  | kind `elem` ["NoExtField", "HsToken", "HsUniToken", "LayoutInfo", "UniqSet", "Fixity"] = id
  | Just (_ :: [LFixitySig GhcRn]) <- cast x = id
  | Just n <- cast x = (Left n :)
  | Just s <- cast x = leaf (unpackFS s)
  | Just o <- cast x = leaf (occNameString o)
  | Just (b :: ByteString) <- cast x = leaf (show b)
  | kind `elem` ["HsExpr", "Pat", "HsType", "HsCmd"], constructor x `elem` ["HsPar", "ParPat", "HsParTy", "HsCmdPar"] =
      foldr (.) id (drop 1 (gmapQ shape x))
  -- `deriving Eq` is `deriving (Eq)`.
  | kind == "DerivClauseTys", constructor x == "DctSingle" = leaf "DctMulti" . leaf "(:)" . foldr (.) id (gmapQ shape x) . leaf "[]"
  | otherwise = leaf (constructor x) . foldr (.) id (gmapQ shape x)
  where
    kind = typeName x
    leaf s = (Right s :)

-- Local names are numbered by first use, so that a change of scope changes the hash too.
digest :: [Either Name String] -> String
digest = show . fingerprintString . unwords . snd . mapAccumL step Map.empty
  where
    step seen (Right s) = (seen, s)
    step seen (Left n)
      | isExternalName n = (seen, nameStableString n)
      | otherwise = let i = Map.findWithDefault (Map.size seen) n seen
                    in (Map.insert n i seen, getOccString n ++ show i)
