{-# LANGUAGE Strict #-}
-- The held-out Lambdish workloads in Haskell; the argument names the one to run.
-- Lists are strict with unboxed elements, so every list is really built.
-- A list that only ever holds a fixed number of items is unpacked into the cell that holds it.
module Main (main) where

import Data.Bits (bit, unsafeShiftR, (.&.))
import Prelude hiding (drop, length, map, subtract, sum, take)
import System.Environment (getArgs)
import Text.Printf (printf)

infixr 5 :>, :-, :>>, :.

data List = Nil | Int :> List
data Text = End | Char :- Text
data Many a = None | a :>> Many a
data Pairs = NoPairs | Pairs Int Int Pairs

modulus :: Int
modulus = 999983

next :: Int -> Int
next seed = seed * 2027 `rem` modulus

sum, length :: List -> Int
sum Nil = 0
sum (x :> t) = x + sum t
length Nil = 0
length (_ :> t) = 1 + length t

append :: List -> List -> List
append Nil b = b
append (x :> t) b = x :> append t b

member :: Int -> List -> Bool
member _ Nil = False
member x (y :> t) = x == y || member x t

first :: List -> Int
first Nil = error "first"
first (x :> _) = x

rest :: List -> List
rest Nil = error "rest"
rest (_ :> t) = t

eachRow :: (List -> List) -> Many List -> Many List
eachRow f = go where go None = None; go (row :>> t) = f row :>> go t
{-# INLINE eachRow #-}

rounds :: Int -> a -> (Int -> a -> a) -> a
rounds n start f = go n start where go r acc = if r == 0 then acc else go (r - 1) (f r acc)
{-# INLINE rounds #-}

total :: Int -> (Int -> Int) -> Int
total n f = go n where go r = if r == 0 then 0 else f r + go (r - 1)
{-# INLINE total #-}

mix :: Int -> Int -> Int
mix acc x = (acc * 31 + x) `rem` modulus

-- calculator
data Token = Number Int | Variable | Plus | Minus | Times | Open | Close
data State = State Int (Many Token)

appendMany :: Many a -> Many a -> Many a
appendMany None b = b
appendMany (x :>> t) b = x :>> appendMany t b

formula :: Int -> Int -> Many Token
formula 0 seed = (if seed `rem` 7 < 3 then Variable else Number (seed `rem` 100)) :>> None
formula depth seed = if seed `rem` 5 < 2 then Open :>> appendMany tokens (Close :>> None) else tokens
  where
    operator = case seed `rem` 3 of 0 -> Plus; 1 -> Minus; _ -> Times
    tokens = appendMany (formula (depth - 1) (next seed)) (operator :>> formula (depth - 1) (next (seed * 3 + 1)))

factor, term, expression :: Many Token -> Int -> State
factor (Open :>> t) x = case expression t x of
  State value (_ :>> after) -> State value after
  _ -> error "factor"
factor (Variable :>> t) x = State x t
factor (Number n :>> t) _ = State n t
factor _ _ = error "factor"
term tokens x = moreFactors (factor tokens x) x
expression tokens x = moreTerms (term tokens x) x

moreFactors, moreTerms :: State -> Int -> State
moreFactors (State left (Times :>> t)) x = case factor t x of
  State right after -> moreFactors (State (left * right `rem` 10007) after) x
moreFactors state _ = state
moreTerms (State left (Plus :>> t)) x = case term t x of
  State right after -> moreTerms (State ((left + right) `rem` 10007) after) x
moreTerms (State left (Minus :>> t)) x = case term t x of
  State right after -> moreTerms (State ((left + 10007 - right) `rem` 10007) after) x
moreTerms state _ = state

calculator :: Int -> Int -> Int
calculator count depth = total count $ \r ->
  let tokens = formula depth (next r) in total 20 $ \x -> case expression tokens x of State value _ -> value

-- sat_count
randomClause :: Int -> Int -> Int -> List
randomClause 0 _ _ = Nil
randomClause size variables seed = literal :> randomClause (size - 1) variables (next seed)
  where
    literal = if seed < 500000 then 1 + seed `rem` variables else -1 - seed `rem` variables

randomClauses :: Int -> Int -> Int -> Many List
randomClauses 0 _ _ = None
randomClauses n variables seed =
  randomClause (3 + n `rem` 2) variables seed :>> randomClauses (n - 1) variables (next (seed + n))

without :: Int -> List -> List
without _ Nil = Nil
without literal (l :> t) = if l == literal then without literal t else l :> without literal t

assume :: Int -> Many List -> Many List
assume _ None = None
assume literal (clause :>> t)
  | member literal clause = assume literal t
  | otherwise = without (-literal) clause :>> assume literal t

shortest :: Many List -> List
shortest None = error "shortest"
shortest (a :>> None) = a
shortest (a :>> t) = let b = shortest t in if length b < length a then b else a

solutions :: Many List -> Int -> Int
solutions None free = bit free
solutions clauses free = case shortest clauses of
  Nil -> 0
  l :> _ -> solutions (assume l clauses) (free - 1) + solutions (assume (-l) clauses) (free - 1)

satCount :: Int -> Int -> Int
satCount count variables = total count $ \r -> solutions (randomClauses (4 * variables) variables (next r)) variables

-- combinators
appendText, apply :: Text -> Text -> Text
appendText End b = b
appendText (c :- t) b = c :- appendText t b
apply f x = '@' :- appendText f x

randomTerm :: Int -> Int -> Text
randomTerm 1 seed = (if seed `rem` 7 < 4 then 'S' else if seed `rem` 7 < 6 then 'K' else 'I') :- End
randomTerm letters seed = apply (randomTerm left (next seed)) (randomTerm (letters - left) (next (seed * 3 + 1)))
  where
    left = 1 + seed `rem` (letters - 1)

stillNeeded :: Char -> Int -> Int
stillNeeded c needed = if c == '@' then needed + 1 else needed - 1

takeTerms, dropTerms, argument :: Int -> Text -> Text
takeTerms n (c :- t) | n > 0 = c :- takeTerms (stillNeeded c n) t
takeTerms _ _ = End
dropTerms n (c :- t) | n > 0 = dropTerms (stillNeeded c n) t
dropTerms _ text = text
argument i text = takeTerms 1 (dropTerms i text)

canStep :: Text -> Bool
canStep End = False
canStep ('@' :- 'I' :- _) = True
canStep ('@' :- '@' :- 'K' :- _) = True
canStep ('@' :- '@' :- '@' :- 'S' :- _) = True
canStep (_ :- t) = canStep t

step :: Text -> Text
step ('@' :- 'I' :- t) = t
step ('@' :- '@' :- 'K' :- t) = appendText (argument 0 t) (dropTerms 2 t)
step ('@' :- '@' :- '@' :- 'S' :- t) =
  let z = argument 2 t in appendText (apply (apply (argument 0 t) z) (apply (argument 1 t) z)) (dropTerms 3 t)
step (c :- t) = c :- step t
step End = error "step"

textLength :: Text -> Int
textLength End = 0
textLength (_ :- t) = 1 + textLength t

reduce :: Text -> Int -> Text
reduce text fuel
  | fuel == 0 || textLength text > 500 || not (canStep text) = text
  | otherwise = reduce (step text) (fuel - 1)

mixTerm :: Int -> Text -> Int
mixTerm acc End = acc
mixTerm acc (c :- t) = mixTerm (mix acc (case c of 'S' -> 1; 'K' -> 2; 'I' -> 3; _ -> 4)) t

combinators :: Int -> Int -> Int
combinators count letters = rounds count 0 $ \r acc -> mixTerm acc (reduce (randomTerm letters (next r)) 100)

-- quickhull
data Point = Point Int Int deriving (Eq, Ord)
data Points = NoPoints | Points {-# UNPACK #-} !Point Points

randomPoints :: Int -> Int -> Points
randomPoints 0 _ = NoPoints
randomPoints n seed = Points (Point (seed `rem` 1009) (next seed `rem` 1013)) (randomPoints (n - 1) (next (next seed)))

pick :: (Point -> Point -> Bool) -> Points -> Point
pick better = start
  where
    start NoPoints = error "pick"
    start (Points p t) = go p t
    go best NoPoints = best
    go best (Points p t) = if better p best then go p t else go best t
{-# INLINE pick #-}

cross :: Point -> Point -> Point -> Int
cross (Point ax ay) (Point bx by) (Point x y) = (bx - ax) * (y - ay) - (by - ay) * (x - ax)

outside, corners :: Point -> Point -> Points -> Points
outside _ _ NoPoints = NoPoints
outside a b (Points p t) = if cross a b p > 0 then Points p (outside a b t) else outside a b t
corners a _ NoPoints = Points a NoPoints
corners a b points = through a (pick (\p q -> cross a b p > cross a b q) points) b points

through :: Point -> Point -> Point -> Points -> Points
through a far b points = join (corners a far (outside a far points)) (corners far b (outside far b points))
  where
    join NoPoints others = others
    join (Points p t) others = Points p (join t others)

hull :: Points -> Points
hull points = let left = pick (<) points in through left (pick (>) points) left points

doubleArea :: Points -> Int
doubleArea NoPoints = 0
doubleArea (Points origin others) = fan others
  where
    fan (Points p t@(Points q _)) = cross origin q p + fan t
    fan _ = 0

quickhull :: Int -> Int -> Int
quickhull count n = total count $ \r -> doubleArea (hull (randomPoints n r))

-- scheduler
data Job = Job {jobId, arrival, remaining, priority :: Int}
data Jobs = NoJobs | Jobs {-# UNPACK #-} !Job Jobs

randomJobs :: Int -> Int -> Int -> Jobs
randomJobs 0 _ _ = NoJobs
randomJobs n time seed =
  Jobs (Job n time (1 + seed `rem` 40) (seed `rem` 3)) $
  randomJobs (n - 1) (time + next seed `rem` 47) (next (next seed))

enqueue, admit :: Job -> Jobs -> Jobs
enqueue job NoJobs = Jobs job NoJobs
enqueue job (Jobs other t) = Jobs other (enqueue job t)
admit job queue = if priority job == 0 then Jobs job queue else enqueue job queue

simulate :: Jobs -> Jobs -> Int -> Pairs
simulate queue (Jobs job later) time | arrival job <= time = simulate (admit job queue) later time
simulate NoJobs NoJobs _ = NoPairs
simulate NoJobs future@(Jobs job _) _ = simulate NoJobs future (arrival job)
simulate (Jobs job others) future time
  | remaining job > turn = simulate (enqueue job {remaining = remaining job - turn} others) future (time + turn)
  | otherwise = Pairs (jobId job) (finish - arrival job) (simulate others future finish)
  where
    turn = case priority job of 0 -> 8; 1 -> 4; _ -> 2
    finish = time + remaining job

scheduler :: Int -> Int -> Int
scheduler count n = rounds count 0 $ \r acc -> mixReports acc (simulate NoJobs (randomJobs n 0 r) 0)
  where
    mixReports acc NoPairs = acc
    mixReports acc (Pairs number wait t) = mixReports (mix (mix acc number) wait) t

-- decision_tree
data Patient = Patient {age, weight, pulse, ill :: Int}
data Patients = NoPatients | Patients {-# UNPACK #-} !Patient Patients
data Column = Age | Weight | Pulse
data Question = Question Column Int
data Choice = Choice Double Question

randomPatients :: Int -> Int -> Patients
randomPatients 0 _ = NoPatients
randomPatients n seed =
  Patients (Patient a w p (fromEnum (2 * a + w + noise > p + 125))) (randomPatients (n - 1) (next (next seed)))
  where
    a = seed `rem` 101
    w = seed `rem` 103
    p = next seed `rem` 97
    noise = next seed `rem` 50

questions :: [Question]
questions = [Question column limit | column <- [Age, Weight, Pulse], limit <- [15, 30 .. 90]]

select :: Column -> Int -> Bool -> Patients -> Patients
select _ _ _ NoPatients = NoPatients
select column limit wanted (Patients p t)
  | (value < limit) == wanted = Patients p (select column limit wanted t)
  | otherwise = select column limit wanted t
  where
    value = case column of Age -> age p; Weight -> weight p; Pulse -> pulse p

countAll, countIll :: Patients -> Int
countAll NoPatients = 0
countAll (Patients _ t) = 1 + countAll t
countIll NoPatients = 0
countIll (Patients p t) = ill p + countIll t

impurity :: Patients -> Double
impurity rows = if n == 0 then 0 else fromIntegral (positive * (n - positive)) / fromIntegral n
  where
    positive = countIll rows
    n = countAll rows

bestChoice :: Patients -> [Question] -> Choice
bestChoice _ [] = Choice 1000000 (Question Age 0)
bestChoice rows (question@(Question column limit) : t) = if best < cost then other else Choice cost question
  where
    cost = impurity (select column limit True rows) + impurity (select column limit False rows)
    other@(Choice best _) = bestChoice rows t

score :: Patients -> Patients -> Int -> Int
score training tests depth
  | depth == 0 || impurity training == 0 =
      if 2 * countIll training > countAll training then countIll tests else countAll tests - countIll tests
  | otherwise =
      let Choice _ (Question column limit) = bestChoice training questions
          side wanted = score (select column limit wanted training) (select column limit wanted tests) (depth - 1)
       in side True + side False

decisionTree :: Int -> Int -> Int
decisionTree count n = total count $ \r -> score (randomPatients n r) (randomPatients n (r + 50000)) 6

-- sliding_tiles: rows stay lists, because they shrink and grow as they slide and turn
tilesOf, merge :: List -> List
tilesOf Nil = Nil
tilesOf (0 :> t) = tilesOf t
tilesOf (tile :> t) = tile :> tilesOf t
merge Nil = Nil
merge (a :> b :> t) | a == b = 2 * a :> merge t
merge (a :> t) = a :> merge t

pad :: List -> Int -> List
pad _ 0 = Nil
pad Nil width = 0 :> pad Nil (width - 1)
pad (a :> t) width = a :> pad t (width - 1)

firstColumn :: Many List -> List
firstColumn None = Nil
firstColumn (row :>> t) = append (firstColumn t) (first row :> Nil)

rotate :: Many List -> Many List
rotate (Nil :>> _) = None
rotate board = firstColumn board :>> rotate (eachRow rest board)

sameRow :: List -> List -> Bool
sameRow (x :> a) (y :> b) = x == y && sameRow a b
sameRow _ _ = True

sameBoard :: Many List -> Many List -> Bool
sameBoard (x :>> a) (y :>> b) = sameRow x y && sameBoard a b
sameBoard _ _ = True

blanks, squares :: List -> Int
blanks Nil = 0
blanks (a :> t) = if a == 0 then 1 + blanks t else blanks t
squares Nil = 0
squares (a :> t) = a * a + squares t

overRows :: (List -> Int) -> Many List -> Int
overRows f = go where go None = 0; go (row :>> t) = f row + go t
{-# INLINE overRows #-}

placeInRow :: Int -> Int -> List -> List
placeInRow _ _ Nil = error "placeInRow"
placeInRow tile i (0 :> t) = if i == 0 then tile :> t else 0 :> placeInRow tile (i - 1) t
placeInRow tile i (a :> t) = a :> placeInRow tile i t

place :: Int -> Int -> Many List -> Many List
place _ _ None = error "place"
place tile i (row :>> t) = if i < free then placeInRow tile i row :>> t else row :>> place tile (i - free) t
  where
    free = blanks row

addTile :: Many List -> Int -> Many List
addTile board seed = place (if seed < 100000 then 4 else 2) (seed `rem` overRows blanks board) board

play :: Many List -> Int -> Int -> Int
play board 4 _ = overRows squares board
play board turns seed
  | sameBoard board moved = play (rotate board) (turns + 1) seed
  | otherwise = play (addTile moved seed) 0 (next seed)
  where
    moved = eachRow (\row -> pad (merge (tilesOf row)) 4) board

slidingTiles :: Int -> Int
slidingTiles count = total count $ \r -> play (addTile (rounds 4 None (\_ t -> pad Nil 4 :>> t)) r) 0 (next r)

-- prerequisites
data Courses = NoCourses | Course Int List Courses

randomNeeds :: Int -> Int -> Int -> List
randomNeeds 0 _ _ = Nil
randomNeeds n course seed = seed `rem` course :> randomNeeds (n - 1) course (next seed)

catalogue :: Int -> Int -> Courses
catalogue 0 _ = Course 0 Nil NoCourses
catalogue course seed =
  Course course (randomNeeds (seed `rem` 5) course (next seed)) (catalogue (course - 1) (next (seed + course)))

allPassed :: List -> List -> Bool
allPassed _ Nil = True
allPassed passed (need :> t) = member need passed && allPassed passed t

choose :: Int -> List -> Courses -> List
choose room passed (Course number needs t)
  | room > 0 = if allPassed passed needs then number :> choose (room - 1) passed t else choose room passed t
choose _ _ _ = Nil

untaken :: List -> Courses -> Courses
untaken _ NoCourses = NoCourses
untaken taken (Course number needs t)
  | member number taken = untaken taken t
  | otherwise = Course number needs (untaken taken t)

plan :: List -> Courses -> Many List
plan _ NoCourses = None
plan passed courses = let chosen = choose 6 passed courses in chosen :>> plan (append chosen passed) (untaken chosen courses)

prerequisites :: Int -> Int -> Int
prerequisites count n = rounds count 0 $ \r acc -> mixTerms acc (plan Nil (catalogue n (next r)))
  where
    mixTerms acc None = acc
    mixTerms acc (chosen :>> t) = mixTerms (mix acc (sum chosen)) t

-- karatsuba
randomPolynomial :: Int -> Int -> List
randomPolynomial 0 _ = Nil
randomPolynomial n seed = seed `rem` 100 :> randomPolynomial (n - 1) (next seed)

add, subtract, schoolbook :: List -> List -> List
add Nil q = q
add p Nil = p
add (a :> p) (b :> q) = a + b :> add p q
subtract p q = add p (scale (-1) q)
schoolbook Nil _ = Nil
schoolbook (a :> t) q = add (scale a q) (0 :> schoolbook t q)

scale, shift, take, drop :: Int -> List -> List
scale _ Nil = Nil
scale k (a :> t) = k * a :> scale k t
shift n p = if n == 0 then p else 0 :> shift (n - 1) p
take n (a :> t) | n > 0 = a :> take (n - 1) t
take _ _ = Nil
drop n (_ :> t) | n > 0 = drop (n - 1) t
drop _ p = p

multiply :: Int -> List -> List -> List
multiply n p q | n <= 8 = schoolbook p q
multiply n p q = add low (shift half (add (subtract both (add low high)) (shift half high)))
  where
    half = n `quot` 2
    pLow = take half p
    pHigh = drop half p
    qLow = take half q
    qHigh = drop half q
    low = multiply half pLow qLow
    both = multiply half (add pLow pHigh) (add qLow qHigh)
    high = multiply half pHigh qHigh

valueAt :: Int -> List -> Int
valueAt _ Nil = 0
valueAt x (a :> t) = (a + x * valueAt x t) `rem` modulus

karatsuba :: Int -> Int -> Int
karatsuba count n = total count $ \r -> valueAt 31 (multiply n (randomPolynomial n r) (randomPolynomial n (r + 5000)))

-- collatz
collatzStep, chainLength :: Int -> Int
collatzStep n = if n .&. 1 == 0 then n `unsafeShiftR` 1 else 3 * n + 1
chainLength n = if n == 1 then 1 else 1 + chainLength (collatzStep n)

peak :: Int -> Int -> Int
peak n highest = if n == 1 then highest else peak (collatzStep n) (max n highest)

range :: Int -> Int -> List
range from to = if from < to then from :> range (from + 1) to else Nil

map :: (Int -> Int) -> List -> List
map f = go where go Nil = Nil; go (x :> t) = f x :> go t
{-# INLINE map #-}

largest :: List -> Int
largest Nil = 0
largest (x :> t) = max x (largest t)

collatz :: Int -> Int -> Int
collatz count width = total count $ \r ->
  let starts = range (r * width) ((r + 1) * width)
   in largest (map chainLength starts) + largest (map (`peak` 1) starts)

-- cramer
randomRow :: Int -> Int -> List
randomRow 0 _ = Nil
randomRow n seed = seed `rem` 11 - 5 :> randomRow (n - 1) (next seed)

randomMatrix :: Int -> Int -> Int -> Many List
randomMatrix 0 _ _ = None
randomMatrix rows n seed = randomRow n seed :>> randomMatrix (rows - 1) n (next (seed + rows))

removeAt :: Int -> List -> List
removeAt _ Nil = error "removeAt"
removeAt i (a :> t) = if i == 0 then t else a :> removeAt (i - 1) t

determinant :: Many List -> Int
determinant None = error "determinant"
determinant (row :>> None) = first row
determinant (top :>> below) = expand top 0 1
  where
    expand Nil _ _ = 0
    expand (a :> t) column sign =
      sign * a * determinant (eachRow (removeAt column) below) + expand t (column + 1) (-sign)

replaceAt :: Int -> Int -> List -> List
replaceAt _ _ Nil = error "replaceAt"
replaceAt i x (a :> t) = if i == 0 then x :> t else a :> replaceAt (i - 1) x t

replaceColumn :: Int -> List -> Many List -> Many List
replaceColumn i (x :> column) (row :>> t) = replaceAt i x row :>> replaceColumn i column t
replaceColumn _ _ _ = None

cramer :: Int -> Int -> Int
cramer count n = total count $ \r ->
  let matrix = randomMatrix n n (next r)
      rightSide = randomRow n (r + 5000)
   in determinant matrix + total n (\i -> determinant (replaceColumn (i - 1) rightSide matrix))

-- regression
data Vector = Origin | Double :. Vector
data Samples = NoSamples | Sample Double Vector Samples
data Model = Model Vector Double

randomVector :: Int -> Int -> Vector
randomVector 0 _ = Origin
randomVector n seed = fromIntegral seed / 999983 - 0.5 :. randomVector (n - 1) (next seed)

dot :: Vector -> Vector -> Double
dot (x :. a) (y :. b) = x * y + dot a b
dot _ _ = 0

randomSamples :: Int -> Int -> Vector -> Int -> Samples
randomSamples 0 _ _ _ = NoSamples
randomSamples n width truth seed =
  Sample (dot features truth + dot features features) features (randomSamples (n - 1) width truth (next (seed + n)))
  where
    features = randomVector width seed

addScaled :: Vector -> Double -> Vector -> Vector
addScaled (x :. a) k (y :. b) = x + k * y :. addScaled a k b
addScaled _ _ _ = Origin

epoch :: Vector -> Samples -> Vector
epoch weights NoSamples = weights
epoch weights (Sample value features t) =
  epoch (addScaled weights ((-0.01) * (dot weights features - value)) features) t

loss :: Vector -> Samples -> Double
loss _ NoSamples = 0
loss weights (Sample value features t) = let e = dot weights features - value in e * e + loss weights t

regression :: Int -> Int -> Double
regression count width = case rounds count (Model (randomVector width 77) 0) study of Model _ acc -> acc
  where
    study r (Model weights acc) =
      let samples = randomSamples 200 width (randomVector width 4321) (next r)
       in Model (rounds 20 weights (\_ w -> epoch w samples)) (acc + loss weights samples)

main :: IO ()
main = do
  [name] <- getArgs
  case name of
    "calculator" -> print (calculator 2100 8)
    "sat_count" -> print (satCount 145 23)
    "combinators" -> print (combinators 8500 30)
    "quickhull" -> print (quickhull 1600 2000)
    "scheduler" -> print (scheduler 1900 500)
    "decision_tree" -> print (decisionTree 190 600)
    "sliding_tiles" -> print (slidingTiles 4300)
    "prerequisites" -> print (prerequisites 800 150)
    "karatsuba" -> print (karatsuba 300 512)
    "collatz" -> print (collatz 230 1000)
    "cramer" -> print (cramer 190 7)
    "regression" -> printf "%.6f\n" (regression 270 12)
    _ -> error name
