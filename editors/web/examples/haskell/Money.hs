module Money where

infixl 7 %%

(%%) :: Double -> Double -> Double
percent %% amount = percent * amount / 100
