(* The untuned Lambdish workloads in OCaml; the argument names the one to run.
   A list that only ever holds a pair or a triple is a tuple or a record here. *)
let modulus = 999983
let next seed = seed * 2027 mod modulus
let rec sum = function [] -> 0 | x :: t -> x + sum t
let rec repeat rounds acc f = if rounds = 0 then acc else repeat (rounds - 1) (f rounds acc) f
let rec total rounds f = if rounds = 0 then 0 else f rounds + total (rounds - 1) f
let mix acc x = ((acc * 31) + x) mod modulus
let rec checksum l acc = match l with [] -> acc | x :: t -> checksum t (mix acc x)
let rec nth l i = match l with [] -> assert false | x :: t -> if i = 0 then x else nth t (i - 1)
let chars s = List.of_seq (String.to_seq s)

(* totient *)
let rec gcd a b = if b = 0 then a else gcd b (a mod b)

let rec count_coprimes n k =
  if k > n then 0 else if gcd n k = 1 then 1 + count_coprimes n (k + 1) else count_coprimes n (k + 1)

let totient count = total count (fun n -> count_coprimes n 1)

(* pseudoprimes *)
let rec power_mod base e m =
  if e = 0 then 1
  else if e land 1 = 0 then
    let half = power_mod base (e lsr 1) m in
    half * half mod m
  else base * power_mod base (e - 1) m mod m

let rec smallest_divisor n d =
  if d * d > n then n else if n mod d = 0 then d else smallest_divisor n (d + 1)

let rec search base n limit =
  if n > limit then []
  else if power_mod base (n - 1) n = 1 && smallest_divisor n 2 <> n then n :: search base (n + 2) limit
  else search base (n + 2) limit

let pseudoprimes rounds limit = total rounds (fun r -> sum (search (r + 1) 3 limit))

(* knights *)
let jumps = [ (1, 2); (2, 1); (2, -1); (1, -2); (-1, -2); (-2, -1); (-2, 1); (-1, 2) ]

let rec visited (r : int) (c : int) = function
  | [] -> false
  | (r', c') :: t -> (r = r' && c = c') || visited r c t

let rec walks r c path steps size =
  if r < 1 || r > size || c < 1 || c > size || visited r c path then 0
  else if steps = 0 then 1
  else try_jumps jumps r c ((r, c) :: path) (steps - 1) size

and try_jumps options r c path steps size =
  match options with
  | [] -> 0
  | (dr, dc) :: t -> walks (r + dr) (c + dc) path steps size + try_jumps t r c path steps size

let knights steps size = total size (fun r -> total size (fun c -> walks r c [] steps size))

(* colouring *)
let rec random_neighbours n country seed =
  if n = 0 then [] else (seed mod country) :: random_neighbours (n - 1) country (next seed)

let rec make_map country size seed =
  if country = size then []
  else (country, random_neighbours 3 country seed) :: make_map (country + 1) size (next (seed + country))

let rec colour_of (country : int) = function
  | [] -> assert false
  | (c, colour) :: t -> if c = country then colour else colour_of country t

let rec clashes (colour : int) neighbours chosen =
  match neighbours with [] -> false | n :: t -> colour_of n chosen = colour || clashes colour t chosen

let rec colourings map chosen =
  match map with
  | [] -> 1
  | (country, neighbours) :: rest -> try_colours [ 1; 2; 3; 4 ] country neighbours rest chosen

and try_colours colours country neighbours rest chosen =
  match colours with
  | [] -> 0
  | colour :: t ->
      if clashes colour neighbours chosen then try_colours t country neighbours rest chosen
      else colourings rest ((country, colour) :: chosen) + try_colours t country neighbours rest chosen

let colouring rounds size = total rounds (fun r -> colourings (make_map 1 size (next r)) [ (0, 1) ])

(* word_count *)
let letters = chars "eat no tea "

let rec random_text n seed =
  if n = 0 then [] else nth letters (seed mod 11) :: random_text (n - 1) (next seed)

let rec first_word = function [] | ' ' :: _ -> [] | c :: t -> c :: first_word t
let rec after_word = function ([] | ' ' :: _) as s -> s | _ :: t -> after_word t
let rec words = function [] -> [] | ' ' :: t -> words t | s -> first_word s :: words (after_word s)

let rec same_word (a : char list) b =
  match (a, b) with x :: a', y :: b' -> x = y && same_word a' b' | [], [] -> true | _ -> false

let rec occurrences word = function
  | [] -> 0
  | w :: t -> Bool.to_int (same_word word w) + occurrences word t

let rec without word = function
  | [] -> []
  | w :: t -> if same_word word w then without word t else w :: without word t

let rec frequencies = function [] -> [] | w :: _ as l -> occurrences w l :: frequencies (without w l)

let word_count rounds n =
  repeat rounds 0 (fun r acc -> checksum (frequencies (words (random_text n r))) acc)

(* caesar *)
let alphabet = chars "abcdefghijklmnopqrstuvwxyz"
let the = chars "the"

let vocabulary =
  List.map chars
    [ "the"; "quick"; "brown"; "fox"; "jumps"; "over"; "lazy"; "dog"; "and"; "then"; "sleeps" ]

let rec message n seed =
  if n = 0 then [] else nth vocabulary (seed mod 11) @ (' ' :: message (n - 1) (next seed))

let rec index_of (c : char) = function
  | [] -> assert false
  | x :: t -> if c = x then 0 else 1 + index_of c t

let shift c key = if c = ' ' then c else nth alphabet ((index_of c alphabet + key) mod 26)
let rec encode s key = match s with [] -> [] | c :: t -> shift c key :: encode t key

let rec starts_with (s : char list) prefix =
  match (s, prefix) with _, [] -> true | [], _ -> false | x :: s', y :: p' -> x = y && starts_with s' p'

let rec matches s pattern =
  match s with [] -> 0 | _ :: t -> Bool.to_int (starts_with s pattern) + matches t pattern

let rec crack secret key =
  if key = 26 then (0, 0)
  else
    let score = matches (encode secret (26 - key)) the in
    let ((_, best) as other) = crack secret (key + 1) in
    if best > score then other else (key, score)

let caesar rounds n =
  repeat rounds 0 (fun r acc ->
      let key, score = crack (encode (message n r) (r mod 26)) 0 in
      mix (mix acc key) score)

(* minimax *)
let child seed = next (seed + 17)
let width seed = 4 + (seed mod 9)
let rec leaves n seed = if n = 0 then [] else ((seed mod 2001) - 1000) :: leaves (n - 1) (next seed)

let rec twigs n seed =
  if n = 0 then [] else leaves (width seed) (child seed) :: twigs (n - 1) (next seed)

let rec branches n seed =
  if n = 0 then [] else twigs (width seed) (child seed) :: branches (n - 1) (next seed)

let rec tree n seed =
  if n = 0 then [] else branches (width seed) (child seed) :: tree (n - 1) (next seed)

let max (a : int) b = if a > b then a else b
let min (a : int) b = if a < b then a else b
let rec their_second = function [] -> 1000 | x :: t -> min x (their_second t)
let rec my_second = function [] -> -1000 | m :: t -> max (their_second m) (my_second t)
let rec their_first = function [] -> 1000 | m :: t -> min (my_second m) (their_first t)
let rec my_first = function [] -> -1000 | m :: t -> max (their_first m) (my_first t)
let minimax rounds = repeat rounds 0 (fun r acc -> acc + my_first (tree 10 r))

(* btree *)
let rec random_keys n seed = if n = 0 then [] else (seed mod 10000) :: random_keys (n - 1) (next seed)
let rec length = function [] -> 0 | _ :: t -> 1 + length t
let rec take n = function x :: t when n > 0 -> x :: take (n - 1) t | _ -> []
let rec drop n = function _ :: t when n > 0 -> drop (n - 1) t | l -> l
let split node rest = if length node < 16 then node :: rest else take 8 node :: drop 8 node :: rest
let before_leaves (key : int) = function (k :: _) :: _ -> key < k | _ -> true
let before_branches key = function branch :: _ -> before_leaves key branch | [] -> true

let rec add_to_leaf (key : int) = function
  | [] -> [ key ]
  | k :: t as leaf -> if key < k then key :: leaf else if key = k then leaf else k :: add_to_leaf key t

let rec add_to_branch key = function
  | [] -> assert false
  | leaf :: t -> if before_leaves key t then split (add_to_leaf key leaf) t else leaf :: add_to_branch key t

let rec add key = function
  | [] -> assert false
  | branch :: t -> if before_branches key t then split (add_to_branch key branch) t else branch :: add key t

let rec add_all keys tree = match keys with [] -> tree | key :: t -> add_all t (add key tree)
let rec leaf_has (key : int) = function [] -> false | k :: t -> key = k || leaf_has key t

let rec branch_has key = function
  | [] -> false
  | leaf :: t -> if before_leaves key t then leaf_has key leaf else branch_has key t

let rec has key = function
  | [] -> false
  | branch :: t -> if before_branches key t then branch_has key branch else has key t

let rec found keys tree = match keys with [] -> 0 | key :: t -> Bool.to_int (has key tree) + found t tree

let btree rounds n =
  total rounds (fun r -> found (random_keys n (r + 5000)) (add_all (random_keys n r) [ [ [ 0 ] ] ]))

(* routes *)
let rec make_roads town towns seed =
  if town = towns then []
  else
    (town, (town + 1) mod towns, 100)
    :: (town, seed mod towns, 1 + (seed mod 97))
    :: (town, next seed mod towns, 1 + (seed mod 89))
    :: make_roads (town + 1) towns (next (next seed))

let rec start town towns =
  if town = towns then [] else (town, if town = 0 then 0 else 1000000) :: start (town + 1) towns

let rec nearest_town : (int * int) list -> int * int = function
  | [] -> assert false
  | [ a ] -> a
  | a :: t ->
      let b = nearest_town t in
      if snd b < snd a then b else a

let rec remove (town : int) = function
  | [] -> []
  | entry :: t -> if fst entry = town then t else entry :: remove town t

let rec improve (town : int) (distance : int) = function
  | [] -> []
  | entry :: t as table ->
      if fst entry <> town then entry :: improve town distance t
      else if distance < snd entry then (town, distance) :: t
      else table

let rec follow (town : int) distance roads table =
  match roads with
  | [] -> table
  | (from, dest, miles) :: t ->
      if from = town then follow town distance t (improve dest (distance + miles) table)
      else follow town distance t table

let rec shortest roads = function
  | [] -> []
  | table ->
      let ((town, distance) as here) = nearest_town table in
      here :: shortest roads (follow town distance roads (remove town table))

let rec distances = function [] -> 0 | (_, d) :: t -> d + distances t
let routes rounds towns = total rounds (fun r -> distances (shortest (make_roads 0 towns r) (start 0 towns)))

(* radix_sort *)
let rec random_list n seed = if n = 0 then [] else seed :: random_list (n - 1) (next seed)
let rec empty_buckets n = if n = 0 then [] else [] :: empty_buckets (n - 1)

let rec put x i = function
  | [] -> assert false
  | bucket :: t -> if i = 0 then (x :: bucket) :: t else bucket :: put x (i - 1) t

let rec distribute l place =
  match l with [] -> empty_buckets 10 | x :: t -> put x (x / place mod 10) (distribute t place)

let rec sort l place = if place > 100000 then l else sort (List.concat (distribute l place)) (place * 10)
let radix_sort rounds n = repeat rounds 0 (fun r acc -> checksum (sort (random_list n r) 1) acc)

(* simpson: loops over local references keep the floats unboxed *)
let[@inline] newton_sqrt x =
  let guess = ref 1. in
  while abs_float ((!guess *. !guess) -. x) >= 1e-9 do
    guess := (!guess +. (x /. !guess)) *. 0.5
  done;
  !guess

let[@inline] series_exp x =
  let k = ref 1. and term = ref 1. and sum = ref 0. in
  while abs_float !term >= 1e-9 do
    sum := !sum +. !term;
    term := !term *. x /. !k;
    k := !k +. 1.
  done;
  !sum

let bell x = series_exp (0. -. (x *. x *. 0.5))
let arc x = newton_sqrt (1. +. (4. *. (x *. x)))

let rec slices f a h n =
  if n = 0 then 0.
  else
    let slice = h /. 6. *. (f a +. (4. *. f (a +. (h *. 0.5))) +. f (a +. h)) in
    slice +. slices f (a +. h) h (n - 1)

let integrate f a b = slices f a ((b -. a) /. 1000.) 1000
let areas b = integrate bell 0. b +. integrate arc 0. b +. integrate (fun x -> 4. /. (1. +. (x *. x))) 0. b
let simpson rounds = repeat rounds 0. (fun r acc -> acc +. areas (1. +. (float r /. 700.)))

(* kmeans *)
type point = { x : float; y : float }

let rec random_points n seed =
  if n = 0 then []
  else
    { x = float seed /. 999983.; y = float (next seed) /. 999983. }
    :: random_points (n - 1) (next (next seed))

let[@inline] distance p q =
  let dx = p.x -. q.x and dy = p.y -. q.y in
  (dx *. dx) +. (dy *. dy)

let rec nearest p = function
  | [] -> assert false
  | [ a ] -> a
  | a :: t ->
      let b = nearest p t in
      if distance p b < distance p a then b else a

let rec cluster centre centres = function
  | [] -> []
  | p :: t ->
      let c = nearest p centres in
      if c.x = centre.x && c.y = centre.y then p :: cluster centre centres t else cluster centre centres t

let rec sum_x = function [] -> 0. | p :: t -> p.x +. sum_x t
let rec sum_y = function [] -> 0. | p :: t -> p.y +. sum_y t

let middle otherwise = function
  | [] -> otherwise
  | points ->
      let n = float (length points) in
      { x = sum_x points /. n; y = sum_y points /. n }

let rec settle steps centres points =
  if steps = 0 then centres
  else settle (steps - 1) (List.map (fun c -> middle c (cluster c centres points)) centres) points

let rec spread centres = function [] -> 0. | p :: t -> distance p (nearest p centres) +. spread centres t

let kmeans rounds n =
  repeat rounds 0. (fun r acc ->
      let points = random_points n r in
      acc +. spread (settle 10 (random_points 6 (r + 5000)) points) points)

let () =
  let whole = Printf.printf "%d\n" and real = Printf.printf "%.6f\n" in
  match Sys.argv.(1) with
  | "totient" -> whole (totient 3500)
  | "pseudoprimes" -> whole (pseudoprimes 20 100000)
  | "knights" -> whole (knights 9 6)
  | "colouring" -> whole (colouring 50 18)
  | "word_count" -> whole (word_count 80 4000)
  | "caesar" -> whole (caesar 200 200)
  | "minimax" -> whole (minimax 3000)
  | "btree" -> whole (btree 300 2500)
  | "routes" -> whole (routes 400 200)
  | "radix_sort" -> whole (radix_sort 400 2000)
  | "simpson" -> real (simpson 1200)
  | "kmeans" -> real (kmeans 200 500)
  | name -> failwith name
