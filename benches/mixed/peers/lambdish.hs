{-# LANGUAGE Strict #-}
-- The untuned Lambdish workloads in Haskell; the argument names the one to run.
-- Lists are strict with unboxed elements, so every list is really built.
-- A list that only ever holds a pair or a triple is unpacked into the cell that holds it.
module Main (main) where

import Data.Bits (unsafeShiftR, (.&.))
import Prelude hiding (drop, gcd, length, sum, take, words)
import System.Environment (getArgs)
import Text.Printf (printf)

infixr 5 :>, :-, :>>

data List = Nil | Int :> List
data Text = End | Char :- Text
data Many a = None | a :>> Many a
data Pair = Pair Int Int
data Pairs = NoPairs | Pairs Int Int Pairs

modulus :: Int
modulus = 999983

next :: Int -> Int
next seed = seed * 2027 `rem` modulus

sum :: List -> Int
sum Nil = 0
sum (x :> t) = x + sum t

rounds :: Num a => Int -> (Int -> a -> a) -> a
rounds n f = go n 0 where go r acc = if r == 0 then acc else go (r - 1) (f r acc)
{-# INLINE rounds #-}

total :: Int -> (Int -> Int) -> Int
total n f = go n where go r = if r == 0 then 0 else f r + go (r - 1)
{-# INLINE total #-}

mix :: Int -> Int -> Int
mix acc x = (acc * 31 + x) `rem` modulus

checksum :: Int -> List -> Int
checksum acc Nil = acc
checksum acc (x :> t) = checksum (mix acc x) t

text :: String -> Text
text = foldr (:-) End

charAt :: Text -> Int -> Char
charAt End _ = error "charAt"
charAt (c :- t) i = if i == 0 then c else charAt t (i - 1)

-- totient
gcd :: Int -> Int -> Int
gcd a b = if b == 0 then a else gcd b (a `rem` b)

countCoprimes :: Int -> Int -> Int
countCoprimes n k
  | k > n = 0
  | gcd n k == 1 = 1 + countCoprimes n (k + 1)
  | otherwise = countCoprimes n (k + 1)

totient :: Int -> Int
totient count = total count $ \n -> countCoprimes n 1

-- pseudoprimes
powerMod :: Int -> Int -> Int -> Int
powerMod base e m
  | e == 0 = 1
  | e .&. 1 == 0 = let half = powerMod base (e `unsafeShiftR` 1) m in half * half `rem` m
  | otherwise = base * powerMod base (e - 1) m `rem` m

smallestDivisor :: Int -> Int -> Int
smallestDivisor n d
  | d * d > n = n
  | n `rem` d == 0 = d
  | otherwise = smallestDivisor n (d + 1)

search :: Int -> Int -> Int -> List
search base n limit
  | n > limit = Nil
  | powerMod base (n - 1) n == 1 && smallestDivisor n 2 /= n = n :> search base (n + 2) limit
  | otherwise = search base (n + 2) limit

pseudoprimes :: Int -> Int -> Int
pseudoprimes count limit = total count $ \r -> sum (search (r + 1) 3 limit)

-- knights
jumps :: Pairs
jumps = foldr (uncurry Pairs) NoPairs
  [(1, 2), (2, 1), (2, -1), (1, -2), (-1, -2), (-2, -1), (-2, 1), (-1, 2)]

visited :: Int -> Int -> Pairs -> Bool
visited _ _ NoPairs = False
visited r c (Pairs r' c' t) = (r == r' && c == c') || visited r c t

walks :: Int -> Int -> Pairs -> Int -> Int -> Int
walks r c path steps size
  | r < 1 || r > size || c < 1 || c > size || visited r c path = 0
  | steps == 0 = 1
  | otherwise = tryJumps jumps r c (Pairs r c path) (steps - 1) size

tryJumps :: Pairs -> Int -> Int -> Pairs -> Int -> Int -> Int
tryJumps NoPairs _ _ _ _ _ = 0
tryJumps (Pairs dr dc t) r c path steps size =
  walks (r + dr) (c + dc) path steps size + tryJumps t r c path steps size

knights :: Int -> Int -> Int
knights steps size = total size $ \r -> total size $ \c -> walks r c NoPairs steps size

-- colouring
data Map = NoCountries | Country Int List Map

randomNeighbours :: Int -> Int -> Int -> List
randomNeighbours 0 _ _ = Nil
randomNeighbours n country seed = seed `rem` country :> randomNeighbours (n - 1) country (next seed)

makeMap :: Int -> Int -> Int -> Map
makeMap country size seed
  | country == size = NoCountries
  | otherwise = Country country (randomNeighbours 3 country seed) $
      makeMap (country + 1) size (next (seed + country))

colourOf :: Int -> Pairs -> Int
colourOf _ NoPairs = error "colourOf"
colourOf country (Pairs c colour t) = if c == country then colour else colourOf country t

clashes :: Int -> List -> Pairs -> Bool
clashes _ Nil _ = False
clashes colour (n :> t) chosen = colourOf n chosen == colour || clashes colour t chosen

colourings :: Map -> Pairs -> Int
colourings NoCountries _ = 1
colourings (Country country neighbours rest) chosen = try (1 :> 2 :> 3 :> 4 :> Nil)
  where
    try Nil = 0
    try (colour :> t)
      | clashes colour neighbours chosen = try t
      | otherwise = colourings rest (Pairs country colour chosen) + try t

colouring :: Int -> Int -> Int
colouring count size = total count $ \r -> colourings (makeMap 1 size (next r)) (Pairs 0 1 NoPairs)

-- word_count
letters :: Text
letters = text "eat no tea "

randomText :: Int -> Int -> Text
randomText 0 _ = End
randomText n seed = charAt letters (seed `rem` 11) :- randomText (n - 1) (next seed)

firstWord, afterWord :: Text -> Text
firstWord (c :- t) | c /= ' ' = c :- firstWord t
firstWord _ = End
afterWord (c :- t) | c /= ' ' = afterWord t
afterWord s = s

words :: Text -> Many Text
words End = None
words (' ' :- t) = words t
words s = firstWord s :>> words (afterWord s)

sameWord :: Text -> Text -> Bool
sameWord (x :- a) (y :- b) = x == y && sameWord a b
sameWord End End = True
sameWord _ _ = False

occurrences :: Text -> Many Text -> Int
occurrences _ None = 0
occurrences word (w :>> t) = if sameWord word w then 1 + occurrences word t else occurrences word t

without :: Text -> Many Text -> Many Text
without _ None = None
without word (w :>> t) = if sameWord word w then without word t else w :>> without word t

frequencies :: Many Text -> List
frequencies None = Nil
frequencies l@(w :>> _) = occurrences w l :> frequencies (without w l)

wordCount :: Int -> Int -> Int
wordCount count n = rounds count $ \r acc -> checksum acc (frequencies (words (randomText n r)))

-- caesar
alphabet, the :: Text
alphabet = text "abcdefghijklmnopqrstuvwxyz"
the = text "the"

vocabulary :: Many Text
vocabulary = foldr ((:>>) . text) None
  ["the", "quick", "brown", "fox", "jumps", "over", "lazy", "dog", "and", "then", "sleeps"]

wordAt :: Many Text -> Int -> Text
wordAt None _ = error "wordAt"
wordAt (w :>> t) i = if i == 0 then w else wordAt t (i - 1)

appendText :: Text -> Text -> Text
appendText End b = b
appendText (c :- t) b = c :- appendText t b

message :: Int -> Int -> Text
message 0 _ = End
message n seed = appendText (wordAt vocabulary (seed `rem` 11)) (' ' :- message (n - 1) (next seed))

indexOf :: Char -> Text -> Int
indexOf _ End = error "indexOf"
indexOf c (x :- t) = if c == x then 0 else 1 + indexOf c t

encode :: Text -> Int -> Text
encode End _ = End
encode (c :- t) key = shifted :- encode t key
  where
    shifted = if c == ' ' then c else charAt alphabet ((indexOf c alphabet + key) `rem` 26)

startsWith :: Text -> Text -> Bool
startsWith _ End = True
startsWith End _ = False
startsWith (x :- s) (y :- prefix) = x == y && startsWith s prefix

matches :: Text -> Text -> Int
matches End _ = 0
matches s@(_ :- t) word = if startsWith s word then 1 + matches t word else matches t word

crack :: Text -> Int -> Pair
crack _ 26 = Pair 0 0
crack secret key = if best > score then other else Pair key score
  where
    score = matches (encode secret (26 - key)) the
    other@(Pair _ best) = crack secret (key + 1)

caesar :: Int -> Int -> Int
caesar count n = rounds count $ \r acc ->
  case crack (encode (message n r) (r `rem` 26)) 0 of Pair key score -> mix (mix acc key) score

-- minimax
leaves :: Int -> Int -> List
leaves 0 _ = Nil
leaves n seed = seed `rem` 2001 - 1000 :> leaves (n - 1) (next seed)

level :: (Int -> Int -> a) -> Int -> Int -> Many a
level below = go
  where
    go 0 _ = None
    go n seed = below (4 + seed `rem` 9) (next (seed + 17)) :>> go (n - 1) (next seed)
{-# INLINE level #-}

lowest :: List -> Int
lowest Nil = 1000
lowest (x :> t) = min x (lowest t)

choose :: (Int -> Int -> Int) -> Int -> (a -> Int) -> Many a -> Int
choose pick worst value = go where go None = worst; go (m :>> t) = pick (value m) (go t)
{-# INLINE choose #-}

minimax :: Int -> Int
minimax count = rounds count $ \r acc -> acc + value (level (level (level leaves)) 10 r)
  where
    value = choose max (-1000) (choose min 1000 (choose max (-1000) lowest))

-- btree
type Branch = Many List
type Tree = Many Branch

randomKeys :: Int -> Int -> List
randomKeys 0 _ = Nil
randomKeys n seed = seed `rem` 10000 :> randomKeys (n - 1) (next seed)

countKeys :: List -> Int
countKeys Nil = 0
countKeys (_ :> t) = 1 + countKeys t

takeKeys, dropKeys :: Int -> List -> List
takeKeys n (k :> t) | n > 0 = k :> takeKeys (n - 1) t
takeKeys _ _ = Nil
dropKeys n (_ :> t) | n > 0 = dropKeys (n - 1) t
dropKeys _ l = l

length :: Many a -> Int
length None = 0
length (_ :>> t) = 1 + length t

take, drop :: Int -> Many a -> Many a
take n (x :>> t) | n > 0 = x :>> take (n - 1) t
take _ _ = None
drop n (_ :>> t) | n > 0 = drop (n - 1) t
drop _ l = l

beforeLeaves :: Int -> Branch -> Bool
beforeLeaves key ((k :> _) :>> _) = key < k
beforeLeaves _ _ = True

beforeBranches :: Int -> Tree -> Bool
beforeBranches key (branch :>> _) = beforeLeaves key branch
beforeBranches _ None = True

addToLeaf :: Int -> List -> List
addToLeaf key Nil = key :> Nil
addToLeaf key leaf@(k :> t)
  | key < k = key :> leaf
  | key == k = leaf
  | otherwise = k :> addToLeaf key t

addToBranch :: Int -> Branch -> Branch
addToBranch _ None = error "addToBranch"
addToBranch key (leaf :>> t)
  | beforeLeaves key t = split (addToLeaf key leaf)
  | otherwise = leaf :>> addToBranch key t
  where
    split l = if countKeys l < 16 then l :>> t else takeKeys 8 l :>> dropKeys 8 l :>> t

add :: Int -> Tree -> Tree
add _ None = error "add"
add key (branch :>> t)
  | beforeBranches key t = split (addToBranch key branch)
  | otherwise = branch :>> add key t
  where
    split b = if length b < 16 then b :>> t else take 8 b :>> drop 8 b :>> t

addAll :: List -> Tree -> Tree
addAll Nil tree = tree
addAll (key :> t) tree = addAll t (add key tree)

has :: Int -> Tree -> Bool
has _ None = False
has key (branch :>> rest) = if beforeBranches key rest then inBranch branch else has key rest
  where
    inBranch None = False
    inBranch (leaf :>> t) = if beforeLeaves key t then inLeaf leaf else inBranch t
    inLeaf Nil = False
    inLeaf (k :> t) = key == k || inLeaf t

found :: List -> Tree -> Int
found Nil _ = 0
found (key :> t) tree = if has key tree then 1 + found t tree else found t tree

btree :: Int -> Int -> Int
btree count n = total count $ \r ->
  found (randomKeys n (r + 5000)) (addAll (randomKeys n r) (((0 :> Nil) :>> None) :>> None))

-- routes
data Roads = NoRoads | Road Int Int Int Roads

makeRoads :: Int -> Int -> Int -> Roads
makeRoads town towns seed
  | town == towns = NoRoads
  | otherwise =
      Road town ((town + 1) `rem` towns) 100 $
      Road town (seed `rem` towns) (1 + seed `rem` 97) $
      Road town (next seed `rem` towns) (1 + seed `rem` 89) $
      makeRoads (town + 1) towns (next (next seed))

start :: Int -> Int -> Pairs
start town towns
  | town == towns = NoPairs
  | otherwise = Pairs town (if town == 0 then 0 else 1000000) (start (town + 1) towns)

nearestTown :: Pairs -> Pair
nearestTown NoPairs = error "nearestTown"
nearestTown (Pairs town d NoPairs) = Pair town d
nearestTown (Pairs town d t) = case nearestTown t of
  other@(Pair _ d') -> if d' < d then other else Pair town d

remove :: Int -> Pairs -> Pairs
remove _ NoPairs = NoPairs
remove town (Pairs k d t) = if k == town then t else Pairs k d (remove town t)

improve :: Int -> Int -> Pairs -> Pairs
improve _ _ NoPairs = NoPairs
improve town new (Pairs k d t)
  | k == town = Pairs k (min d new) t
  | otherwise = Pairs k d (improve town new t)

follow :: Int -> Int -> Roads -> Pairs -> Pairs
follow _ _ NoRoads table = table
follow town d (Road from to miles t) table
  | from == town = follow town d t (improve to (d + miles) table)
  | otherwise = follow town d t table

shortest :: Roads -> Pairs -> Pairs
shortest _ NoPairs = NoPairs
shortest roads table = case nearestTown table of
  Pair town d -> Pairs town d (shortest roads (follow town d roads (remove town table)))

routes :: Int -> Int -> Int
routes count towns = total count $ \r -> distances (shortest (makeRoads 0 towns r) (start 0 towns))
  where
    distances NoPairs = 0
    distances (Pairs _ d t) = d + distances t

-- radix_sort
randomList :: Int -> Int -> List
randomList 0 _ = Nil
randomList n seed = seed :> randomList (n - 1) (next seed)

emptyBuckets :: Int -> Many List
emptyBuckets n = if n == 0 then None else Nil :>> emptyBuckets (n - 1)

put :: Int -> Int -> Many List -> Many List
put _ _ None = error "put"
put x i (bucket :>> t) = if i == 0 then (x :> bucket) :>> t else bucket :>> put x (i - 1) t

distribute :: List -> Int -> Many List
distribute Nil _ = emptyBuckets 10
distribute (x :> t) place = put x (x `quot` place `rem` 10) (distribute t place)

append :: List -> List -> List
append Nil b = b
append (x :> t) b = x :> append t b

flatten :: Many List -> List
flatten None = Nil
flatten (bucket :>> t) = append bucket (flatten t)

sort :: List -> Int -> List
sort l place = if place > 100000 then l else sort (flatten (distribute l place)) (place * 10)

radixSort :: Int -> Int -> Int
radixSort count n = rounds count $ \r acc -> checksum acc (sort (randomList n r) 1)

-- simpson
newtonSqrt :: Double -> Double
newtonSqrt x = go 1
  where
    go guess = if abs (guess * guess - x) < 1e-9 then guess else go ((guess + x / guess) * 0.5)

seriesExp :: Double -> Double
seriesExp x = go 1 1 0
  where
    go k term acc = if abs term < 1e-9 then acc else go (k + 1) (term * x / k) (acc + term)

integrate :: (Double -> Double) -> Double -> Double -> Double
integrate f from to = slices from (1000 :: Int)
  where
    h = (to - from) / 1000
    slices _ 0 = 0
    slices a n = h / 6 * (f a + 4 * f (a + h * 0.5) + f (a + h)) + slices (a + h) (n - 1)
{-# INLINE integrate #-}

areas :: Double -> Double
areas b = integrate bell 0 b + integrate arc 0 b + integrate (\x -> 4 / (1 + x * x)) 0 b
  where
    bell x = seriesExp (0 - x * x * 0.5)
    arc x = newtonSqrt (1 + 4 * (x * x))

simpson :: Int -> Double
simpson count = rounds count $ \r acc -> acc + areas (1 + fromIntegral r / 700)

-- kmeans
data Point = Point Double Double deriving Eq
data Points = NoPoints | Points {-# UNPACK #-} !Point Points

randomPoints :: Int -> Int -> Points
randomPoints 0 _ = NoPoints
randomPoints n seed =
  Points (Point (unit seed) (unit (next seed))) (randomPoints (n - 1) (next (next seed)))
  where
    unit i = fromIntegral i / 999983

distance :: Point -> Point -> Double
distance (Point x y) (Point x' y') = (x - x') * (x - x') + (y - y') * (y - y')

nearest :: Point -> Points -> Point
nearest _ NoPoints = error "nearest"
nearest _ (Points a NoPoints) = a
nearest p (Points a t) = let b = nearest p t in if distance p b < distance p a then b else a

cluster :: Point -> Points -> Points -> Points
cluster _ _ NoPoints = NoPoints
cluster centre centres (Points p t)
  | nearest p centres == centre = Points p (cluster centre centres t)
  | otherwise = cluster centre centres t

sumOf :: Num a => (Point -> a) -> Points -> a
sumOf f = go where go NoPoints = 0; go (Points p t) = f p + go t
{-# INLINE sumOf #-}

middle :: Point -> Points -> Point
middle old NoPoints = old
middle _ points = Point (sumOf (\(Point x _) -> x) points / n) (sumOf (\(Point _ y) -> y) points / n)
  where
    n = fromIntegral (sumOf (const 1) points :: Int)

settle :: Int -> Points -> Points -> Points
settle 0 centres _ = centres
settle steps centres points = settle (steps - 1) (moveEach centres) points
  where
    moveEach NoPoints = NoPoints
    moveEach (Points c t) = Points (middle c (cluster c centres points)) (moveEach t)

kmeans :: Int -> Int -> Double
kmeans count n = rounds count $ \r acc ->
  let points = randomPoints n r
      centres = settle 10 (randomPoints 6 (r + 5000)) points
   in acc + sumOf (\p -> distance p (nearest p centres)) points

main :: IO ()
main = do
  [name] <- getArgs
  case name of
    "totient" -> print (totient 3500)
    "pseudoprimes" -> print (pseudoprimes 20 100000)
    "knights" -> print (knights 9 6)
    "colouring" -> print (colouring 50 18)
    "word_count" -> print (wordCount 80 4000)
    "caesar" -> print (caesar 200 200)
    "minimax" -> print (minimax 3000)
    "btree" -> print (btree 300 2500)
    "routes" -> print (routes 400 200)
    "radix_sort" -> print (radixSort 400 2000)
    "simpson" -> printf "%.6f\n" (simpson 1200)
    "kmeans" -> printf "%.6f\n" (kmeans 200 500)
    _ -> error name
