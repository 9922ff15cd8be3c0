(* The Lambdish workloads that branch and call, in OCaml; the argument names the one to run.
   A list that only ever holds a fixed number of items is a tuple or a record here. *)
let modulus = 999983
let rec repeat rounds acc f = if rounds = 0 then acc else repeat (rounds - 1) (f rounds acc) f
let mix acc x = ((acc * 31) + x) mod modulus
let checksum rounds f = repeat rounds 0 (fun r acc -> mix acc (f r))
let next seed = seed * 16807 mod 2147483647
let chars s = List.of_seq (String.to_seq s)

(* stack_machine *)
type op = Halt | Push | Load | Store | Add | Sub | Mul | Div | Rem | Greater | Dup | Jump | Jz

let program =
  [ (Load, 0); (Push, 1); (Sub, 0); (Jz, 28);
    (Load, 0); (Dup, 0); (Push, 2); (Rem, 0); (Jz, 14);
    (Push, 3); (Mul, 0); (Push, 1); (Add, 0); (Jump, 16);
    (Push, 2); (Div, 0);
    (Dup, 0); (Store, 0); (Load, 2); (Greater, 0); (Jz, 23); (Load, 0); (Store, 2);
    (Load, 1); (Push, 1); (Add, 0); (Store, 1); (Jump, 0);
    (Load, 1); (Load, 2); (Add, 0); (Halt, 0) ]

let rec skip code n = if n = 0 then code else match code with [] -> assert false | _ :: t -> skip t (n - 1)
let rec get vars i = match vars with [] -> assert false | x :: t -> if i = 0 then x else get t (i - 1)

let rec set vars i value =
  match vars with [] -> assert false | x :: t -> if i = 0 then value :: t else x :: set t (i - 1) value

let rec step code stack vars =
  match code with
  | [] -> assert false
  | (op, arg) :: rest -> (
      match (op, stack) with
      | Halt, a :: _ -> a
      | Push, s -> step rest (arg :: s) vars
      | Load, s -> step rest (get vars arg :: s) vars
      | Store, a :: s -> step rest s (set vars arg a)
      | Add, b :: a :: s -> step rest ((a + b) :: s) vars
      | Sub, b :: a :: s -> step rest ((a - b) :: s) vars
      | Mul, b :: a :: s -> step rest ((a * b) :: s) vars
      | Div, b :: a :: s -> step rest ((a / b) :: s) vars
      | Rem, b :: a :: s -> step rest ((a mod b) :: s) vars
      | Greater, b :: a :: s -> step rest (Bool.to_int (a > b) :: s) vars
      | Dup, a :: _ -> step rest (a :: stack) vars
      | Jump, s -> step (skip program arg) s vars
      | Jz, a :: s -> step (if a = 0 then skip program arg else rest) s vars
      | _ -> assert false)

let stack_machine rounds = checksum rounds (fun r -> step program [] [ r; 0; 0 ])

(* regex *)
let patterns =
  List.map chars
    [ "ab*c?d"; "a.*b.*c.*dd"; "b?a?c?ddd"; "ca*b*a*c"; "d..?a.?b"; ".*abc.*a"; "aa*bb*cc*"; "c.?c.?c.?c" ]

let fits wanted c = wanted = '.' || wanted = c

let rec match_here pattern text =
  match pattern with
  | [] -> true
  | wanted :: '*' :: rest -> match_star wanted rest text
  | wanted :: '?' :: rest -> match_one wanted rest text || match_here rest text
  | wanted :: rest -> match_one wanted rest text

and match_one wanted rest = function [] -> false | c :: t -> fits wanted c && match_here rest t

and match_star wanted rest text =
  match_here rest text || match text with [] -> false | c :: t -> fits wanted c && match_star wanted rest t

let rec search pattern text =
  match_here pattern text || match text with [] -> false | _ :: t -> search pattern t

let rec which_match text = function
  | [] -> 0
  | p :: t -> Bool.to_int (search p text) + (2 * which_match text t)

let letter = function 0 -> 'a' | 1 -> 'b' | 2 -> 'c' | _ -> 'd'
let rec random_word size seed = if size = 0 then [] else letter (seed mod 4) :: random_word (size - 1) (next seed)
let regex rounds = checksum rounds (fun r -> which_match (random_word (10 + (r mod 15)) (next (next r))) patterns)

(* turing *)
type direction = Left | Right
type rule = { state : int; read : int; write : int; direction : direction; target : int }

let rules =
  let rule state read write direction target = { state; read; write; direction; target } in
  [ rule 0 0 0 Right 0; rule 0 1 1 Right 0; rule 0 2 2 Right 1;
    rule 1 0 0 Right 1; rule 1 1 1 Right 1; rule 1 2 2 Left 2;
    rule 2 0 1 Left 2; rule 2 1 0 Left 3; rule 2 2 2 Right 5;
    rule 3 0 0 Left 3; rule 3 1 1 Left 3; rule 3 2 2 Left 4;
    rule 4 0 1 Right 0; rule 4 1 0 Left 4; rule 4 2 1 Right 0;
    rule 5 1 2 Right 5; rule 5 2 2 Left 6 ]

let rec find_rule state symbol = function
  | [] -> assert false
  | rule :: t -> if rule.state = state && rule.read = symbol then rule else find_rule state symbol t

let peek = function [] -> 2 | x :: _ -> x
let rest = function [] -> [] | _ :: t -> t
let rec digest = function [] -> 0 | x :: t -> (x + (3 * digest t)) mod modulus

let rec machine state left right steps =
  if state = 6 then steps + digest left
  else
    let { write; direction; target; _ } = find_rule state (peek right) rules in
    match direction with
    | Right -> machine target (write :: left) (rest right) (steps + 1)
    | Left -> machine target (rest left) (peek left :: write :: rest right) (steps + 1)

let rec binary n = if n < 2 then [ n ] else binary (n / 2) @ [ n mod 2 ]
let turing rounds = checksum rounds (fun r -> machine 0 [] (binary (r * 7) @ (2 :: binary (r * 37 mod 101))) 0)

(* poker *)
type card = { rank : int; suit : int }

let random seed = seed * 48271 mod 2147483647
let rec holds card = function [] -> false | c :: t -> (c.rank = card.rank && c.suit = card.suit) || holds card t

let rec deal missing seed hand =
  if missing = 0 then hand
  else
    let card = { rank = 2 + (seed mod 13); suit = seed mod 4 } in
    if holds card hand then deal missing (random seed) hand else deal (missing - 1) (random seed) (card :: hand)

let rec place (r : int) = function x :: t when r < x -> x :: place r t | sorted -> r :: sorted
let rec sorted_ranks = function [] -> [] | c :: t -> place c.rank (sorted_ranks t)
let rec count (r : int) = function [] -> 0 | x :: t -> Bool.to_int (r = x) + count r t

let rec cards_in_groups size ranks = function
  | [] -> 0
  | r :: t -> Bool.to_int (count r ranks = size) + cards_in_groups size ranks t

let has_group size ranks = cards_in_groups size ranks ranks > 0
let rec all_of_suit s = function [] -> true | c :: t -> c.suit = s && all_of_suit s t
let is_flush = function [] -> true | c :: t -> all_of_suit c.suit t
let rec counts_down from = function [] -> true | r :: t -> r = from && counts_down (from - 1) t
let is_straight = function [] -> false | r :: t as ranks -> counts_down r ranks || (r = 14 && counts_down 5 t)

let category hand ranks =
  if is_straight ranks && is_flush hand then 8
  else if has_group 4 ranks then 7
  else if has_group 3 ranks && has_group 2 ranks then 6
  else if is_flush hand then 5
  else if is_straight ranks then 4
  else if has_group 3 ranks then 3
  else if cards_in_groups 2 ranks ranks = 4 then 2
  else if has_group 2 ranks then 1
  else 0

let poker hands =
  checksum hands (fun r ->
      let hand = deal 5 (random (random r)) [] in
      let ranks = sorted_ranks hand in
      (15 * category hand ranks) + List.hd ranks)

(* balls *)
type ball = { px : float; py : float; vx : float; vy : float; size : float }

let time_step = 0.1
let gravity = 9.8
let rebound speed = speed *. -0.9
let fall b = { b with vy = b.vy -. (gravity *. time_step) }
let move b = { b with px = b.px +. (b.vx *. time_step); py = b.py +. (b.vy *. time_step) }
let outside p r = p < r || p > 100. -. r
let clamp p r = if p < r then r else if p > 100. -. r then 100. -. r else p
let bounce_sideways b = if outside b.px b.size then { b with px = clamp b.px b.size; vx = rebound b.vx } else b
let bounce_up_or_down b = if outside b.py b.size then { b with py = clamp b.py b.size; vy = rebound b.vy } else b
let update b = bounce_up_or_down (bounce_sideways (move (fall b)))
let rec simulate steps balls = if steps = 0 then balls else simulate (steps - 1) (List.map update balls)
let energy b = (((b.vx *. b.vx) +. (b.vy *. b.vy)) /. 2.) +. (gravity *. b.py)
let rec total_energy = function [] -> 0. | b :: t -> energy b +. total_energy t
let next_ball seed = seed * 2027 mod modulus

let new_ball seed =
  { px = float (10 + (seed mod 79)); py = float (10 + (seed mod 73)); vx = float ((seed mod 121) - 60);
    vy = float ((seed mod 83) - 41); size = 1. +. (float (seed mod 7) /. 2.) }

let rec new_balls n seed = if n = 0 then [] else new_ball seed :: new_balls (n - 1) (next_ball seed)

let balls rounds =
  repeat rounds 0. (fun r acc -> acc +. (total_energy (simulate 200 (new_balls 50 (next_ball r))) /. 50.))

(* accounts *)
type account = { number : int; balance : int; overdraft : int; deposits : int; withdrawals : int; refusals : int }

let can_pay a amount = amount <= a.balance + a.overdraft
let deposit a amount = { a with balance = a.balance + amount; deposits = a.deposits + 1 }
let refuse a fee = { a with balance = a.balance - fee; refusals = a.refusals + 1 }

let withdraw a amount =
  if can_pay a amount then { a with balance = a.balance - amount; withdrawals = a.withdrawals + 1 } else refuse a 5

let add_interest a percent = if a.balance > 0 then deposit a (a.balance * percent / 100) else a
let set_overdraft a amount = if a.refusals > 3 then refuse a 0 else { a with overdraft = amount }
let rec find bank who = match bank with [] -> assert false | a :: t -> if a.number = who then a else find t who

let rec change bank who action amount =
  match bank with
  | [] -> assert false
  | a :: t -> if a.number = who then action a amount :: t else a :: change t who action amount

let transfer bank from other amount =
  if can_pay (find bank from) amount then change (change bank from withdraw amount) other deposit amount
  else change bank from refuse 2

let apply bank kind who other amount =
  match kind with
  | 0 | 1 | 2 | 3 -> change bank who deposit amount
  | 4 | 5 | 6 | 7 -> change bank who withdraw amount
  | 8 | 9 | 10 -> transfer bank who other amount
  | 11 -> change bank who add_interest 2
  | _ -> change bank who set_overdraft amount

let rec process bank left seed =
  if left = 0 then bank
  else process (apply bank (seed mod 13) (seed mod 11) (seed / 11 mod 11) (seed mod 499)) (left - 1) (next seed)

let rec open_accounts n seed =
  if n = 0 then []
  else
    { number = n - 1; balance = seed mod 1000; overdraft = 100; deposits = 0; withdrawals = 0; refusals = 0 }
    :: open_accounts (n - 1) (next seed)

let summary a = a.balance + a.overdraft + (3 * a.deposits) + (5 * a.withdrawals) + (7 * a.refusals)
let rec audit = function [] -> 0 | a :: t -> ((a.number + 1) * summary a) + audit t

let accounts rounds =
  repeat rounds 0 (fun r total -> total + audit (process (open_accounts 11 (next r)) 500 (next (r + 77777))))

(* dates *)
let div_mod a b = (a / b, a mod b)
let is_leap y = y mod 4 = 0 && (y mod 100 <> 0 || y mod 400 = 0)
let month_length y = function 2 -> if is_leap y then 29 else 28 | 4 | 6 | 9 | 11 -> 30 | _ -> 31
let leap_years_up_to y = (y / 4) - (y / 100) + (y / 400)
let days_before_year y = (365 * (y - 1)) + leap_years_up_to (y - 1)
let rec days_before_month y m = if m = 1 then 0 else month_length y (m - 1) + days_before_month y (m - 1)
let to_number (y, m, d) = days_before_year y + days_before_month y m + d
let rec year_and_day n y = if n > days_before_year (y + 1) then year_and_day n (y + 1) else (y, n - days_before_year y)

let rec find_month y m d =
  let length = month_length y m in
  if d > length then find_month y (m + 1) (d - length) else (y, m, d)

let from_number n =
  let y, d = year_and_day n (n / 366) in
  find_month y 1 d

let weekday date = to_number date mod 7
let is_weekend w = w = 0 || w = 6
let is_holiday = function _, 1, 1 | _, 12, 25 -> true | _ -> false
let tomorrow (y, m, d) = if d < month_length y m then (y, m, d + 1) else if m < 12 then (y, m + 1, 1) else (y + 1, 1, 1)
let rec working_day date = if is_weekend (weekday date) || is_holiday date then working_day (tomorrow date) else date

let add_months (y, m, d) n =
  let years, months = div_mod (m - 1 + n) 12 in
  let y = y + years and m = months + 1 in
  (y, m, Int.min d (month_length y m))

let months_between (y, m, (d : int)) (y', m', d') = (12 * (y' - y)) + (m' - m) - Bool.to_int (d' < d)
let age born today = div_mod (months_between born today) 12
let weeks_and_days a b = div_mod (to_number b - to_number a) 7
let pack (a, b) = (20 * a) + b

let loan start months =
  let due = working_day (add_months start months) in
  pack (weeks_and_days start due) + pack (age (1582, 10, 15) due) + weekday due

let dates rounds = checksum rounds (fun r -> loan (from_number (600000 + (r * 7919 mod 200003))) (1 + (r mod 59)))

(* rays *)
type vector = { x : float; y : float; z : float }
type sphere = { centre : vector; colour : vector; radius : float }

let vector x y z = { x; y; z }
let add a b = vector (a.x +. b.x) (a.y +. b.y) (a.z +. b.z)
let sub a b = vector (a.x -. b.x) (a.y -. b.y) (a.z -. b.z)
let scale k v = vector (k *. v.x) (k *. v.y) (k *. v.z)
let dot a b = (a.x *. b.x) +. (a.y *. b.y) +. (a.z *. b.z)
let rec newton n guess = if (guess *. guess) -. n < 0.000001 then guess else newton n ((guess +. (n /. guess)) /. 2.)
let square_root n = newton n ((n +. 1.) /. 2.)
let unit v = scale (1. /. square_root (dot v v)) v

let scene =
  [ { centre = vector 0. 0. 4.; colour = vector 1. 0.2 0.2; radius = 1. };
    { centre = vector (-1.8) 0.3 4.5; colour = vector 0.2 1. 0.2; radius = 0.8 };
    { centre = vector 1.5 (-0.4) 3.2; colour = vector 0.2 0.2 1.; radius = 0.6 };
    { centre = vector 0. (-6.) 5.; colour = vector 0.8 0.8 0.6; radius = 5. } ]

let light = vector 0.48 0.64 (-0.6)
let far = 1000000.

let distance s from dir =
  let offset = sub s.centre from in
  let b = dot offset dir in
  let discriminant = (b *. b) -. (dot offset offset -. (s.radius *. s.radius)) in
  if discriminant < 0. then far
  else
    let t = b -. square_root discriminant in
    if t > 0.001 then t else far

let rec blocked point = function [] -> false | s :: t -> distance s point light < far || blocked point t
let brightness point facing = if facing < 0. || blocked point scene then 0.1 else 0.1 +. facing
let reflect dir normal = sub dir (scale (2. *. dot dir normal) normal)
let sky dir = scale (0.5 +. (0.5 *. dir.y)) (vector 0.5 0.7 1.)

let rec trace from dir depth = if depth = 0 then vector 0. 0. 0. else closest scene (List.hd scene) far from dir depth

and closest spheres best t from dir depth =
  match spheres with
  | [] -> if t < far then hit best (add from (scale t dir)) dir depth else sky dir
  | s :: rest ->
      let d = distance s from dir in
      if d < t then closest rest s d from dir depth else closest rest best t from dir depth

and hit s point dir depth =
  let normal = scale (1. /. s.radius) (sub point s.centre) in
  add (scale (brightness point (dot normal light)) s.colour) (scale 0.4 (trace point (reflect dir normal) (depth - 1)))

let pixel eye row col =
  dot (vector 0.3 0.6 0.1) (trace eye (unit (vector ((float col /. 40.) -. 0.5) ((float row /. 40.) -. 0.5) 1.)) 3)

let rec line eye row col = if col = 0 then 0. else pixel eye row col +. line eye row (col - 1)
let rec picture eye row = if row = 0 then 0. else line eye row 40 +. picture eye (row - 1)
let rays frames = repeat frames 0. (fun f total -> total +. picture (vector ((float f /. 1000.) -. 0.5) 0.2 0.) 40)

let () =
  let whole = Printf.printf "%d\n" and real = Printf.printf "%.6f\n" in
  match Sys.argv.(1) with
  | "stack_machine" -> whole (stack_machine 19000)
  | "regex" -> whole (regex 60000)
  | "turing" -> whole (turing 12000)
  | "poker" -> whole (poker 500000)
  | "balls" -> real (balls 2100)
  | "accounts" -> whole (accounts 6500)
  | "dates" -> whole (dates 1000000)
  | "rays" -> real (rays 450)
  | name -> failwith name
