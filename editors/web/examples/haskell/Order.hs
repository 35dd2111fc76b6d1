module Order where

import Data.Maybe (fromMaybe)
import Money ((%%))

-- What a customer pays, after a discount in percent.
total :: [Double] -> Maybe Double -> Double
total prices discount =
  sum prices - fromMaybe 0 discount %% sum prices + (5 * 2)

receipt :: [Double] -> String
receipt = unlines . map show . filter (> 0)
