module Main where

import Prelude

infixl 4 applyTwice as <$$>

greeting names = show <<< length <$> names <> [ "all" ]
