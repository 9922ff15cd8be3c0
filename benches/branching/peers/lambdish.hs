{-# LANGUAGE Strict #-}
-- The Lambdish workloads that branch and call, in Haskell; the argument names the one to run.
-- Lists are strict with unboxed elements, so every list is really built.
-- A list that only ever holds a fixed number of items is a record, and a pair is unpacked into its cell.
module Main (main) where

import System.Environment (getArgs)
import Text.Printf (printf)

infixr 5 :>, :-, :>>, +++

data List = Nil | Int :> List
data Text = End | Char :- Text
data Many a = None | a :>> Many a
data Pair = Pair Int Int

modulus :: Int
modulus = 999983

next :: Int -> Int
next seed = seed * 16807 `rem` 2147483647

rounds :: Num a => Int -> (Int -> a -> a) -> a
rounds n f = go n 0 where go r acc = if r == 0 then acc else go (r - 1) (f r acc)
{-# INLINE rounds #-}

checksum :: Int -> (Int -> Int) -> Int
checksum n f = rounds n $ \r acc -> (acc * 31 + f r) `rem` modulus
{-# INLINE checksum #-}

many :: [a] -> Many a
many = foldr (:>>) None

(+++) :: List -> List -> List
Nil +++ b = b
(x :> t) +++ b = x :> (t +++ b)

-- stack_machine
data Op = Halt | Push | Load | Store | Add | Sub | Mul | Div | Rem | Greater | Dup | Jump | Jz
data Code = NoCode | Code Op Int Code

program :: Code
program = foldr (uncurry Code) NoCode
  [ (Load, 0), (Push, 1), (Sub, 0), (Jz, 28)
  , (Load, 0), (Dup, 0), (Push, 2), (Rem, 0), (Jz, 14)
  , (Push, 3), (Mul, 0), (Push, 1), (Add, 0), (Jump, 16)
  , (Push, 2), (Div, 0)
  , (Dup, 0), (Store, 0), (Load, 2), (Greater, 0), (Jz, 23), (Load, 0), (Store, 2)
  , (Load, 1), (Push, 1), (Add, 0), (Store, 1), (Jump, 0)
  , (Load, 1), (Load, 2), (Add, 0), (Halt, 0) ]

skip :: Code -> Int -> Code
skip code 0 = code
skip NoCode _ = error "skip"
skip (Code _ _ t) n = skip t (n - 1)

get :: List -> Int -> Int
get Nil _ = error "get"
get (x :> t) i = if i == 0 then x else get t (i - 1)

set :: List -> Int -> Int -> List
set Nil _ _ = error "set"
set (x :> t) i value = if i == 0 then value :> t else x :> set t (i - 1) value

step :: Code -> List -> List -> Int
step NoCode _ _ = error "step"
step (Code op arg code) stack vars = case (op, stack) of
  (Halt, a :> _) -> a
  (Push, s) -> step code (arg :> s) vars
  (Load, s) -> step code (get vars arg :> s) vars
  (Store, a :> s) -> step code s (set vars arg a)
  (Add, b :> a :> s) -> step code (a + b :> s) vars
  (Sub, b :> a :> s) -> step code (a - b :> s) vars
  (Mul, b :> a :> s) -> step code (a * b :> s) vars
  (Div, b :> a :> s) -> step code (a `quot` b :> s) vars
  (Rem, b :> a :> s) -> step code (a `rem` b :> s) vars
  (Greater, b :> a :> s) -> step code (fromEnum (a > b) :> s) vars
  (Dup, a :> _) -> step code (a :> stack) vars
  (Jump, s) -> step (skip program arg) s vars
  (Jz, a :> s) -> step (if a == 0 then skip program arg else code) s vars
  _ -> error "step"

stackMachine :: Int -> Int
stackMachine n = checksum n $ \r -> step program Nil (r :> 0 :> 0 :> Nil)

-- regex
patterns :: Many Text
patterns = many $ map (foldr (:-) End)
  ["ab*c?d", "a.*b.*c.*dd", "b?a?c?ddd", "ca*b*a*c", "d..?a.?b", ".*abc.*a", "aa*bb*cc*", "c.?c.?c.?c"]

fits :: Char -> Char -> Bool
fits wanted c = wanted == '.' || wanted == c

matchHere, search :: Text -> Text -> Bool
matchHere End _ = True
matchHere (wanted :- '*' :- p) text = matchStar wanted p text
matchHere (wanted :- '?' :- p) text = matchOne wanted p text || matchHere p text
matchHere (wanted :- p) text = matchOne wanted p text
search p text = matchHere p text || case text of
  End -> False
  _ :- t -> search p t

matchOne, matchStar :: Char -> Text -> Text -> Bool
matchOne _ _ End = False
matchOne wanted p (c :- t) = fits wanted c && matchHere p t
matchStar wanted p text = matchHere p text || case text of
  End -> False
  c :- t -> fits wanted c && matchStar wanted p t

whichMatch :: Many Text -> Text -> Int
whichMatch None _ = 0
whichMatch (p :>> t) text = fromEnum (search p text) + 2 * whichMatch t text

letter :: Int -> Char
letter n = case n of { 0 -> 'a'; 1 -> 'b'; 2 -> 'c'; _ -> 'd' }

randomWord :: Int -> Int -> Text
randomWord 0 _ = End
randomWord size seed = letter (seed `rem` 4) :- randomWord (size - 1) (next seed)

regex :: Int -> Int
regex n = checksum n $ \r -> whichMatch patterns (randomWord (10 + r `rem` 15) (next (next r)))

-- turing
data Direction = L | R
data Rule = Rule Int Int Int Direction Int

rules :: Many Rule
rules = many
  [ Rule 0 0 0 R 0, Rule 0 1 1 R 0, Rule 0 2 2 R 1
  , Rule 1 0 0 R 1, Rule 1 1 1 R 1, Rule 1 2 2 L 2
  , Rule 2 0 1 L 2, Rule 2 1 0 L 3, Rule 2 2 2 R 5
  , Rule 3 0 0 L 3, Rule 3 1 1 L 3, Rule 3 2 2 L 4
  , Rule 4 0 1 R 0, Rule 4 1 0 L 4, Rule 4 2 1 R 0
  , Rule 5 1 2 R 5, Rule 5 2 2 L 6 ]

findRule :: Many Rule -> Int -> Int -> Rule
findRule None _ _ = error "findRule"
findRule (rule@(Rule s seen _ _ _) :>> t) state symbol =
  if s == state && seen == symbol then rule else findRule t state symbol

peek, digest :: List -> Int
peek Nil = 2
peek (x :> _) = x
digest Nil = 0
digest (x :> t) = (x + 3 * digest t) `rem` modulus

rest :: List -> List
rest Nil = Nil
rest (_ :> t) = t

machine :: Int -> List -> List -> Int -> Int
machine 6 left _ steps = steps + digest left
machine state left right steps = case findRule rules state (peek right) of
  Rule _ _ write R state' -> machine state' (write :> left) (rest right) (steps + 1)
  Rule _ _ write L state' -> machine state' (rest left) (peek left :> write :> rest right) (steps + 1)

binary :: Int -> List
binary n = if n < 2 then n :> Nil else binary (n `quot` 2) +++ n `rem` 2 :> Nil

turing :: Int -> Int
turing n = checksum n $ \r -> machine 0 Nil (binary (r * 7) +++ 2 :> binary (r * 37 `rem` 101)) 0

-- poker
data Hand = NoCards | Card Int Int Hand

random :: Int -> Int
random seed = seed * 48271 `rem` 2147483647

holds :: Hand -> Int -> Int -> Bool
holds NoCards _ _ = False
holds (Card r s t) rank suit = (r == rank && s == suit) || holds t rank suit

deal :: Int -> Int -> Hand -> Hand
deal 0 _ hand = hand
deal missing seed hand
  | holds hand rank suit = deal missing (random seed) hand
  | otherwise = deal (missing - 1) (random seed) (Card rank suit hand)
  where
    rank = 2 + seed `rem` 13
    suit = seed `rem` 4

place :: Int -> List -> List
place r (x :> t) | r < x = x :> place r t
place r sorted = r :> sorted

sortedRanks :: Hand -> List
sortedRanks NoCards = Nil
sortedRanks (Card r _ t) = place r (sortedRanks t)

count :: Int -> List -> Int
count _ Nil = 0
count r (x :> t) = fromEnum (r == x) + count r t

cardsInGroups :: Int -> List -> List -> Int
cardsInGroups _ Nil _ = 0
cardsInGroups size (r :> t) ranks = fromEnum (count r ranks == size) + cardsInGroups size t ranks

hasGroup, countsDown :: Int -> List -> Bool
hasGroup size ranks = cardsInGroups size ranks ranks > 0
countsDown _ Nil = True
countsDown from (r :> t) = r == from && countsDown (from - 1) t

allOfSuit :: Int -> Hand -> Bool
allOfSuit _ NoCards = True
allOfSuit suit (Card _ s t) = s == suit && allOfSuit suit t

isFlush :: Hand -> Bool
isFlush NoCards = True
isFlush (Card _ s t) = allOfSuit s t

isStraight :: List -> Bool
isStraight Nil = False
isStraight ranks@(r :> t) = countsDown r ranks || (r == 14 && countsDown 5 t)

category :: Hand -> List -> Int
category hand ranks
  | isStraight ranks && isFlush hand = 8
  | hasGroup 4 ranks = 7
  | hasGroup 3 ranks && hasGroup 2 ranks = 6
  | isFlush hand = 5
  | isStraight ranks = 4
  | hasGroup 3 ranks = 3
  | cardsInGroups 2 ranks ranks == 4 = 2
  | hasGroup 2 ranks = 1
  | otherwise = 0

poker :: Int -> Int
poker n = checksum n $ \r ->
  let hand = deal 5 (random (random r)) NoCards
      ranks = sortedRanks hand
   in 15 * category hand ranks + get ranks 0

-- balls
data Ball = Ball { px, py, vx, vy, ballRadius :: Double }

timeStep, gravity :: Double
timeStep = 0.1
gravity = 9.8

rebound :: Double -> Double
rebound speed = speed * (-0.9)

outside :: Double -> Double -> Bool
outside p r = p < r || p > 100 - r

clamp :: Double -> Double -> Double
clamp p r
  | p < r = r
  | p > 100 - r = 100 - r
  | otherwise = p

fall, move, bounceSideways, bounceUpOrDown :: Ball -> Ball
fall b = b { vy = vy b - gravity * timeStep }
move b = b { px = px b + vx b * timeStep, py = py b + vy b * timeStep }
bounceSideways b
  | outside (px b) (ballRadius b) = b { px = clamp (px b) (ballRadius b), vx = rebound (vx b) }
  | otherwise = b
bounceUpOrDown b
  | outside (py b) (ballRadius b) = b { py = clamp (py b) (ballRadius b), vy = rebound (vy b) }
  | otherwise = b

simulate :: Int -> Many Ball -> Many Ball
simulate 0 bs = bs
simulate steps bs = simulate (steps - 1) (updateAll bs)
  where
    updateAll None = None
    updateAll (b :>> t) = bounceUpOrDown (bounceSideways (move (fall b))) :>> updateAll t

totalEnergy :: Many Ball -> Double
totalEnergy None = 0
totalEnergy (b :>> t) = (vx b * vx b + vy b * vy b) / 2 + gravity * py b + totalEnergy t

nextBall :: Int -> Int
nextBall seed = seed * 2027 `rem` modulus

newBalls :: Int -> Int -> Many Ball
newBalls 0 _ = None
newBalls n seed = ball :>> newBalls (n - 1) (nextBall seed)
  where
    ball = Ball (10 + below 79) (10 + below 73) (below 121 - 60) (below 83 - 41) (1 + below 7 / 2)
    below m = fromIntegral (seed `rem` m)

balls :: Int -> Double
balls n = rounds n $ \r acc -> acc + totalEnergy (simulate 200 (newBalls 50 (nextBall r))) / 50

-- accounts
data Account = Account { number, balance, overdraft, deposits, withdrawals, refusals :: Int }
type Bank = Many Account

canPay :: Account -> Int -> Bool
canPay a amount = amount <= balance a + overdraft a

deposit, refuse, withdraw, addInterest, setOverdraft :: Account -> Int -> Account
deposit a amount = a { balance = balance a + amount, deposits = deposits a + 1 }
refuse a fee = a { balance = balance a - fee, refusals = refusals a + 1 }
withdraw a amount
  | canPay a amount = a { balance = balance a - amount, withdrawals = withdrawals a + 1 }
  | otherwise = refuse a 5
addInterest a percent = if balance a > 0 then deposit a (balance a * percent `quot` 100) else a
setOverdraft a amount = if refusals a > 3 then refuse a 0 else a { overdraft = amount }

find :: Bank -> Int -> Account
find None _ = error "find"
find (a :>> t) who = if number a == who then a else find t who

change :: Bank -> Int -> (Account -> Int -> Account) -> Int -> Bank
change None _ _ _ = error "change"
change (a :>> t) who action amount
  | number a == who = action a amount :>> t
  | otherwise = a :>> change t who action amount

transfer :: Bank -> Int -> Int -> Int -> Bank
transfer bank from to amount
  | canPay (find bank from) amount = change (change bank from withdraw amount) to deposit amount
  | otherwise = change bank from refuse 2

apply :: Bank -> Int -> Int -> Int -> Int -> Bank
apply bank kind who other amount
  | kind < 4 = change bank who deposit amount
  | kind < 8 = change bank who withdraw amount
  | kind < 11 = transfer bank who other amount
  | kind == 11 = change bank who addInterest 2
  | otherwise = change bank who setOverdraft amount

process :: Bank -> Int -> Int -> Bank
process bank 0 _ = bank
process bank left seed = process bank' (left - 1) (next seed)
  where
    bank' = apply bank (seed `rem` 13) (seed `rem` 11) (seed `quot` 11 `rem` 11) (seed `rem` 499)

openAccounts :: Int -> Int -> Bank
openAccounts 0 _ = None
openAccounts n seed = Account (n - 1) (seed `rem` 1000) 100 0 0 0 :>> openAccounts (n - 1) (next seed)

audit :: Bank -> Int
audit None = 0
audit (a :>> t) = (number a + 1) * summary + audit t
  where
    summary = balance a + overdraft a + 3 * deposits a + 5 * withdrawals a + 7 * refusals a

accounts :: Int -> Int
accounts n = rounds n $ \r total -> total + audit (process (openAccounts 11 (next r)) 500 (next (r + 77777)))

-- dates
data Date = Date Int Int Int

split :: Int -> Int -> Pair
split a b = case a `quotRem` b of (q, r) -> Pair q r

isLeap, isWeekend :: Int -> Bool
isLeap y = y `rem` 4 == 0 && (y `rem` 100 /= 0 || y `rem` 400 == 0)
isWeekend w = w == 0 || w == 6

monthLength, daysBeforeMonth :: Int -> Int -> Int
monthLength y m
  | m == 2 = if isLeap y then 29 else 28
  | m == 4 || m == 6 || m == 9 || m == 11 = 30
  | otherwise = 31
daysBeforeMonth _ 1 = 0
daysBeforeMonth y m = monthLength y (m - 1) + daysBeforeMonth y (m - 1)

leapYearsUpTo, daysBeforeYear :: Int -> Int
leapYearsUpTo y = y `quot` 4 - y `quot` 100 + y `quot` 400
daysBeforeYear y = 365 * (y - 1) + leapYearsUpTo (y - 1)

toNumber, weekday :: Date -> Int
toNumber (Date y m d) = daysBeforeYear y + daysBeforeMonth y m + d
weekday date = toNumber date `rem` 7

yearAndDay :: Int -> Int -> Pair
yearAndDay n y = if n > daysBeforeYear (y + 1) then yearAndDay n (y + 1) else Pair y (n - daysBeforeYear y)

findMonth :: Int -> Int -> Int -> Date
findMonth y m d = if d > days then findMonth y (m + 1) (d - days) else Date y m d
  where
    days = monthLength y m

fromNumber :: Int -> Date
fromNumber n = case yearAndDay n (n `quot` 366) of Pair y d -> findMonth y 1 d

isHoliday :: Date -> Bool
isHoliday (Date _ m d) = (m == 1 && d == 1) || (m == 12 && d == 25)

tomorrow, workingDay :: Date -> Date
tomorrow (Date y m d)
  | d < monthLength y m = Date y m (d + 1)
  | m < 12 = Date y (m + 1) 1
  | otherwise = Date (y + 1) 1 1
workingDay date = if isWeekend (weekday date) || isHoliday date then workingDay (tomorrow date) else date

addMonths :: Date -> Int -> Date
addMonths (Date y m d) n = case split (m - 1 + n) 12 of
  Pair years months -> Date (y + years) (months + 1) (min d (monthLength (y + years) (months + 1)))

age, weeksAndDays :: Date -> Date -> Pair
age (Date y m d) (Date y' m' d') = split (12 * (y' - y) + (m' - m) - fromEnum (d' < d)) 12
weeksAndDays a b = split (toNumber b - toNumber a) 7

loan :: Date -> Int -> Int
loan start months = pack (weeksAndDays start due) + pack (age (Date 1582 10 15) due) + weekday due
  where
    due = workingDay (addMonths start months)
    pack (Pair a b) = 20 * a + b

dates :: Int -> Int
dates n = checksum n $ \r -> loan (fromNumber (600000 + r * 7919 `rem` 200003)) (1 + r `rem` 59)

-- rays
data Vector = Vector Double Double Double
data Sphere = Sphere { centre, colour :: {-# UNPACK #-} Vector, radius :: Double }

add, sub, reflect :: Vector -> Vector -> Vector
add (Vector x y z) (Vector x' y' z') = Vector (x + x') (y + y') (z + z')
sub (Vector x y z) (Vector x' y' z') = Vector (x - x') (y - y') (z - z')
reflect dir normal = sub dir (scale (2 * dot dir normal) normal)

scale :: Double -> Vector -> Vector
scale k (Vector x y z) = Vector (k * x) (k * y) (k * z)

dot :: Vector -> Vector -> Double
dot (Vector x y z) (Vector x' y' z') = x * x' + y * y' + z * z'

squareRoot :: Double -> Double
squareRoot n = newton ((n + 1) / 2)
  where
    newton guess = if guess * guess - n < 0.000001 then guess else newton ((guess + n / guess) / 2)

unit, sky :: Vector -> Vector
unit v = scale (1 / squareRoot (dot v v)) v
sky (Vector _ y _) = scale (0.5 + 0.5 * y) (Vector 0.5 0.7 1)

scene :: Many Sphere
scene = many
  [ Sphere (Vector 0 0 4) (Vector 1 0.2 0.2) 1
  , Sphere (Vector (-1.8) 0.3 4.5) (Vector 0.2 1 0.2) 0.8
  , Sphere (Vector 1.5 (-0.4) 3.2) (Vector 0.2 0.2 1) 0.6
  , Sphere (Vector 0 (-6) 5) (Vector 0.8 0.8 0.6) 5 ]

light :: Vector
light = Vector 0.48 0.64 (-0.6)

far :: Double
far = 1000000

distance :: Sphere -> Vector -> Vector -> Double
distance s from dir
  | discriminant < 0 = far
  | otherwise = let t = b - squareRoot discriminant in if t > 0.001 then t else far
  where
    offset = sub (centre s) from
    b = dot offset dir
    discriminant = b * b - (dot offset offset - radius s * radius s)

blocked :: Many Sphere -> Vector -> Bool
blocked None _ = False
blocked (s :>> t) point = distance s point light < far || blocked t point

brightness :: Vector -> Double -> Double
brightness point facing = if facing < 0 || blocked scene point then 0.1 else 0.1 + facing

trace :: Vector -> Vector -> Int -> Vector
trace _ _ 0 = Vector 0 0 0
trace from dir depth = case scene of
  None -> sky dir
  s :>> _ -> closest scene s far
  where
    closest None best t = if t < far then hit best (add from (scale t dir)) else sky dir
    closest (s :>> others) best t =
      let d = distance s from dir in if d < t then closest others s d else closest others best t
    hit s point =
      let normal = scale (1 / radius s) (sub point (centre s))
       in add (scale (brightness point (dot normal light)) (colour s))
              (scale 0.4 (trace point (reflect dir normal) (depth - 1)))

pixel, line :: Vector -> Int -> Int -> Double
pixel eye row col = dot (Vector 0.3 0.6 0.1) (trace eye (unit (Vector (across col) (across row) 1)) 3)
  where
    across i = fromIntegral i / 40 - 0.5
line _ _ 0 = 0
line eye row col = pixel eye row col + line eye row (col - 1)

picture :: Vector -> Int -> Double
picture _ 0 = 0
picture eye row = line eye row 40 + picture eye (row - 1)

rays :: Int -> Double
rays n = rounds n $ \frame total -> total + picture (Vector (fromIntegral frame / 1000 - 0.5) 0.2 0) 40

main :: IO ()
main = do
  [name] <- getArgs
  case name of
    "stack_machine" -> print (stackMachine 19000)
    "regex" -> print (regex 60000)
    "turing" -> print (turing 12000)
    "poker" -> print (poker 500000)
    "balls" -> printf "%.6f\n" (balls 2100)
    "accounts" -> print (accounts 6500)
    "dates" -> print (dates 1000000)
    "rays" -> printf "%.6f\n" (rays 450)
    _ -> error name
