(* The held-out Lambdish workloads in OCaml; the argument names the one to run.
   A list that only ever holds a fixed number of items is a tuple or a record here. *)
let modulus = 999983
let next seed = seed * 2027 mod modulus
let rec sum = function [] -> 0 | x :: t -> x + sum t
let rec repeat rounds acc f = if rounds = 0 then acc else repeat (rounds - 1) (f rounds acc) f
let rec total rounds f = if rounds = 0 then 0 else f rounds + total (rounds - 1) f
let mix acc x = ((acc * 31) + x) mod modulus
let rec member (x : int) = function [] -> false | y :: t -> x = y || member x t

(* calculator *)
type token = Number of int | Variable | Plus | Minus | Times | Open | Close

let rec formula depth seed =
  if depth = 0 then [ (if seed mod 7 < 3 then Variable else Number (seed mod 100)) ]
  else
    let operator = match seed mod 3 with 0 -> Plus | 1 -> Minus | _ -> Times in
    let tokens = formula (depth - 1) (next seed) @ (operator :: formula (depth - 1) (next ((seed * 3) + 1))) in
    if seed mod 5 < 2 then Open :: (tokens @ [ Close ]) else tokens

let rec factor tokens x =
  match tokens with
  | Open :: t ->
      let value, rest = expression t x in
      (value, List.tl rest)
  | Variable :: t -> (x, t)
  | Number n :: t -> (n, t)
  | _ -> assert false

and more_factors left tokens x =
  match tokens with
  | Times :: t ->
      let right, rest = factor t x in
      more_factors (left * right mod 10007) rest x
  | _ -> (left, tokens)

and term tokens x =
  let value, rest = factor tokens x in
  more_factors value rest x

and more_terms left tokens x =
  match tokens with
  | Plus :: t ->
      let right, rest = term t x in
      more_terms ((left + right) mod 10007) rest x
  | Minus :: t ->
      let right, rest = term t x in
      more_terms ((left + 10007 - right) mod 10007) rest x
  | _ -> (left, tokens)

and expression tokens x =
  let value, rest = term tokens x in
  more_terms value rest x

let calculator rounds depth =
  total rounds (fun r ->
      let tokens = formula depth (next r) in
      total 20 (fun x -> fst (expression tokens x)))

(* sat_count *)
let random_literal variables seed = if seed < 500000 then 1 + (seed mod variables) else -1 - (seed mod variables)

let rec random_clause size variables seed =
  if size = 0 then [] else random_literal variables seed :: random_clause (size - 1) variables (next seed)

let rec random_clauses n variables seed =
  if n = 0 then []
  else random_clause (3 + (n mod 2)) variables seed :: random_clauses (n - 1) variables (next (seed + n))

let rec without (literal : int) = function
  | [] -> []
  | l :: t -> if l = literal then without literal t else l :: without literal t

let rec assume literal = function
  | [] -> []
  | clause :: t -> if member literal clause then assume literal t else without (-literal) clause :: assume literal t

let rec shortest = function
  | [] -> assert false
  | [ a ] -> a
  | a :: t ->
      let b = shortest t in
      if List.length b < List.length a then b else a

let rec solutions clauses free =
  match clauses with
  | [] -> 1 lsl free
  | _ -> (
      match shortest clauses with
      | [] -> 0
      | l :: _ -> solutions (assume l clauses) (free - 1) + solutions (assume (-l) clauses) (free - 1))

let sat_count rounds variables =
  total rounds (fun r -> solutions (random_clauses (4 * variables) variables (next r)) variables)

(* combinators *)
let apply f x = '@' :: (f @ x)

let rec random_term letters seed =
  if letters = 1 then [ (match seed mod 7 with 0 | 1 | 2 | 3 -> 'S' | 4 | 5 -> 'K' | _ -> 'I') ]
  else
    let left = 1 + (seed mod (letters - 1)) in
    apply (random_term left (next seed)) (random_term (letters - left) (next ((seed * 3) + 1)))

let still_needed c needed = if c = '@' then needed + 1 else needed - 1
let rec take_terms n = function c :: t when n > 0 -> c :: take_terms (still_needed c n) t | _ -> []
let rec drop_terms n = function c :: t when n > 0 -> drop_terms (still_needed c n) t | text -> text
let argument i text = take_terms 1 (drop_terms i text)

let rec can_step = function
  | [] -> false
  | '@' :: 'I' :: _ | '@' :: '@' :: 'K' :: _ | '@' :: '@' :: '@' :: 'S' :: _ -> true
  | _ :: t -> can_step t

let rec step = function
  | '@' :: 'I' :: rest -> rest
  | '@' :: '@' :: 'K' :: rest -> argument 0 rest @ drop_terms 2 rest
  | '@' :: '@' :: '@' :: 'S' :: rest ->
      let z = argument 2 rest in
      apply (apply (argument 0 rest) z) (apply (argument 1 rest) z) @ drop_terms 3 rest
  | c :: t -> c :: step t
  | [] -> assert false

let rec reduce term fuel =
  if fuel = 0 || List.length term > 500 || not (can_step term) then term else reduce (step term) (fuel - 1)

let code = function 'S' -> 1 | 'K' -> 2 | 'I' -> 3 | _ -> 4
let rec mix_term acc = function [] -> acc | c :: t -> mix_term (mix acc (code c)) t
let combinators rounds letters = repeat rounds 0 (fun r acc -> mix_term acc (reduce (random_term letters (next r)) 100))

(* quickhull *)
type point = { x : int; y : int }

let rec random_points n seed =
  if n = 0 then [] else { x = seed mod 1009; y = next seed mod 1013 } :: random_points (n - 1) (next (next seed))

let before p q = p.x < q.x || (p.x = q.x && p.y < q.y)
let rec leftmost best = function [] -> best | p :: t -> leftmost (if before p best then p else best) t
let rec rightmost best = function [] -> best | p :: t -> rightmost (if before best p then p else best) t
let cross a b p = ((b.x - a.x) * (p.y - a.y)) - ((b.y - a.y) * (p.x - a.x))
let rec outside a b = function [] -> [] | p :: t -> if cross a b p > 0 then p :: outside a b t else outside a b t

let rec farthest a b best = function
  | [] -> best
  | p :: t -> if cross a b p > cross a b best then farthest a b p t else farthest a b best t

let rec corners a b = function [] -> [ a ] | p :: t as points -> through a (farthest a b p t) b points
and through a far b points = corners a far (outside a far points) @ corners far b (outside far b points)

let hull points =
  let left = leftmost (List.hd points) points in
  through left (rightmost (List.hd points) points) left points

let rec fan first = function p :: (q :: _ as t) -> cross first q p + fan first t | _ -> 0
let double_area = function [] -> 0 | first :: others -> fan first others
let quickhull rounds n = total rounds (fun r -> double_area (hull (random_points n r)))

(* scheduler *)
type job = { id : int; arrival : int; remaining : int; priority : int }

let rec random_jobs n time seed =
  if n = 0 then []
  else
    { id = n; arrival = time; remaining = 1 + (seed mod 40); priority = seed mod 3 }
    :: random_jobs (n - 1) (time + (next seed mod 47)) (next (next seed))

let quantum job = match job.priority with 0 -> 8 | 1 -> 4 | _ -> 2
let admit job queue = if job.priority = 0 then job :: queue else queue @ [ job ]

let rec simulate queue future time =
  match (queue, future) with
  | _, job :: later when job.arrival <= time -> simulate (admit job queue) later time
  | [], [] -> []
  | [], job :: _ -> simulate [] future job.arrival
  | job :: others, _ ->
      let turn = quantum job in
      if job.remaining > turn then
        simulate (others @ [ { job with remaining = job.remaining - turn } ]) future (time + turn)
      else
        let finish = time + job.remaining in
        (job.id, finish - job.arrival) :: simulate others future finish

let rec mix_reports acc = function [] -> acc | (id, wait) :: t -> mix_reports (mix (mix acc id) wait) t
let scheduler rounds n = repeat rounds 0 (fun r acc -> mix_reports acc (simulate [] (random_jobs n 0 r) 0))

(* decision_tree *)
type patient = { age : int; weight : int; pulse : int; ill : bool }
type column = Age | Weight | Pulse

let rec random_patients n seed =
  if n = 0 then []
  else
    let age = seed mod 101 and weight = seed mod 103 and pulse = next seed mod 97 and noise = next seed mod 50 in
    { age; weight; pulse; ill = (2 * age) + weight + noise > pulse + 125 }
    :: random_patients (n - 1) (next (next seed))

let questions = List.concat_map (fun column -> List.init 6 (fun i -> (column, 15 * (i + 1)))) [ Age; Weight; Pulse ]

let answer (column, limit) p = (match column with Age -> p.age | Weight -> p.weight | Pulse -> p.pulse) < limit

let rec select question wanted = function
  | [] -> []
  | p :: t -> if answer question p = wanted then p :: select question wanted t else select question wanted t

let rec count_ill = function [] -> 0 | p :: t -> Bool.to_int p.ill + count_ill t

let impurity rows =
  let positive = count_ill rows and all = List.length rows in
  if all = 0 then 0. else float (positive * (all - positive)) /. float all

let rec best_choice rows = function
  | [] -> (1000000., (Age, 0))
  | question :: t ->
      let cost = impurity (select question true rows) +. impurity (select question false rows) in
      let other = best_choice rows t in
      if fst other < cost then other else (cost, question)

let rec score training tests depth =
  if depth = 0 || impurity training = 0. then
    if 2 * count_ill training > List.length training then count_ill tests else List.length tests - count_ill tests
  else
    let _, question = best_choice training questions in
    let side wanted = score (select question wanted training) (select question wanted tests) (depth - 1) in
    side true + side false

let decision_tree rounds n = total rounds (fun r -> score (random_patients n r) (random_patients n (r + 50000)) 6)

(* sliding_tiles: rows stay lists, because they shrink and grow as they slide and turn *)
let rec tiles_of = function [] -> [] | 0 :: t -> tiles_of t | tile :: t -> tile :: tiles_of t
let rec merge = function [] -> [] | (a : int) :: b :: t when a = b -> (2 * a) :: merge t | a :: t -> a :: merge t

let rec pad tiles width =
  if width = 0 then [] else match tiles with [] -> 0 :: pad [] (width - 1) | a :: t -> a :: pad t (width - 1)

let slide board = List.map (fun row -> pad (merge (tiles_of row)) 4) board
let rec first_column = function [] -> [] | row :: t -> first_column t @ [ List.hd row ]
let rec rotate = function [] | [] :: _ -> [] | board -> first_column board :: rotate (List.map List.tl board)
let rec same_row (a : int list) b = match (a, b) with x :: a', y :: b' -> x = y && same_row a' b' | _ -> true
let rec same_board a b = match (a, b) with x :: a', y :: b' -> same_row x y && same_board a' b' | _ -> true
let rec blanks = function [] -> 0 | a :: t -> Bool.to_int (a = 0) + blanks t
let rec squares = function [] -> 0 | a :: t -> (a * a) + squares t
let rec over_rows f = function [] -> 0 | row :: t -> f row + over_rows f t

let rec place_in_row tile i = function
  | [] -> assert false
  | 0 :: t -> if i = 0 then tile :: t else 0 :: place_in_row tile (i - 1) t
  | a :: t -> a :: place_in_row tile i t

let rec place tile i = function
  | [] -> assert false
  | row :: t ->
      let free = blanks row in
      if i < free then place_in_row tile i row :: t else row :: place tile (i - free) t

let add_tile board seed = place (if seed < 100000 then 4 else 2) (seed mod over_rows blanks board) board

let rec play board turns seed =
  if turns = 4 then over_rows squares board
  else
    let moved = slide board in
    if same_board board moved then play (rotate board) (turns + 1) seed else play (add_tile moved seed) 0 (next seed)

let sliding_tiles rounds = total rounds (fun r -> play (add_tile (List.init 4 (fun _ -> pad [] 4)) r) 0 (next r))

(* prerequisites *)
let rec random_needs n course seed = if n = 0 then [] else (seed mod course) :: random_needs (n - 1) course (next seed)

let rec catalogue course seed =
  if course = 0 then [ (0, []) ]
  else (course, random_needs (seed mod 5) course (next seed)) :: catalogue (course - 1) (next (seed + course))

let rec all_passed passed = function [] -> true | need :: t -> member need passed && all_passed passed t

let rec choose room passed = function
  | (number, needs) :: t when room > 0 ->
      if all_passed passed needs then number :: choose (room - 1) passed t else choose room passed t
  | _ -> []

let rec remaining taken = function
  | [] -> []
  | course :: t -> if member (fst course) taken then remaining taken t else course :: remaining taken t

let rec plan passed = function
  | [] -> []
  | courses ->
      let term = choose 6 passed courses in
      term :: plan (term @ passed) (remaining term courses)

let prerequisites rounds n =
  repeat rounds 0 (fun r acc -> List.fold_left (fun acc term -> mix acc (sum term)) acc (plan [] (catalogue n (next r))))

(* karatsuba *)
let rec random_polynomial n seed = if n = 0 then [] else (seed mod 100) :: random_polynomial (n - 1) (next seed)
let rec add p q = match (p, q) with [], r | r, [] -> r | a :: p', b :: q' -> (a + b) :: add p' q'
let rec scale k = function [] -> [] | a :: t -> (k * a) :: scale k t
let subtract p q = add p (scale (-1) q)
let rec shift n p = if n = 0 then p else 0 :: shift (n - 1) p
let rec take n = function a :: t when n > 0 -> a :: take (n - 1) t | _ -> []
let rec drop n = function _ :: t when n > 0 -> drop (n - 1) t | p -> p
let rec schoolbook p q = match p with [] -> [] | a :: t -> add (scale a q) (0 :: schoolbook t q)

let rec multiply n p q =
  if n <= 8 then schoolbook p q
  else
    let half = n / 2 in
    let p_low = take half p and p_high = drop half p and q_low = take half q and q_high = drop half q in
    let low = multiply half p_low q_low and high = multiply half p_high q_high in
    let both = multiply half (add p_low p_high) (add q_low q_high) in
    add low (shift half (add (subtract both (add low high)) (shift half high)))

let rec value_at x = function [] -> 0 | a :: t -> (a + (x * value_at x t)) mod modulus

let karatsuba rounds n =
  total rounds (fun r -> value_at 31 (multiply n (random_polynomial n r) (random_polynomial n (r + 5000))))

(* collatz *)
let collatz_step n = if n land 1 = 0 then n lsr 1 else (3 * n) + 1
let max (a : int) b = if a > b then a else b
let rec chain_length n = if n = 1 then 1 else 1 + chain_length (collatz_step n)
let rec peak n highest = if n = 1 then highest else peak (collatz_step n) (max n highest)
let rec range from limit = if from < limit then from :: range (from + 1) limit else []
let rec largest = function [] -> 0 | x :: t -> max x (largest t)

let collatz rounds width =
  total rounds (fun r ->
      let starts = range (r * width) ((r + 1) * width) in
      largest (List.map chain_length starts) + largest (List.map (fun n -> peak n 1) starts))

(* cramer *)
let rec random_row n seed = if n = 0 then [] else ((seed mod 11) - 5) :: random_row (n - 1) (next seed)

let rec random_matrix rows n seed =
  if rows = 0 then [] else random_row n seed :: random_matrix (rows - 1) n (next (seed + rows))

let rec remove_at i = function [] -> assert false | a :: t -> if i = 0 then t else a :: remove_at (i - 1) t
let rec remove_column i = function [] -> [] | row :: t -> remove_at i row :: remove_column i t

let rec determinant = function [] -> assert false | [ row ] -> List.hd row | top :: below -> expand top below 0 1

and expand top below column sign =
  match top with
  | [] -> 0
  | a :: t -> (sign * a * determinant (remove_column column below)) + expand t below (column + 1) (-sign)

let rec replace_at i x = function [] -> assert false | a :: t -> if i = 0 then x :: t else a :: replace_at (i - 1) x t

let cramer rounds n =
  total rounds (fun r ->
      let matrix = random_matrix n n (next r) and right_side = random_row n (r + 5000) in
      determinant matrix + total n (fun i -> determinant (List.map2 (replace_at (i - 1)) right_side matrix)))

(* regression *)
let rec random_vector n seed = if n = 0 then [] else ((float seed /. 999983.) -. 0.5) :: random_vector (n - 1) (next seed)
let rec dot a b = match (a, b) with x :: a', y :: b' -> (x *. y) +. dot a' b' | _ -> 0.

let rec random_samples n width truth seed =
  if n = 0 then []
  else
    let features = random_vector width seed in
    (dot features truth +. dot features features, features) :: random_samples (n - 1) width truth (next (seed + n))

let error weights (value, features) = dot weights features -. value
let rec add_scaled a k b = match (a, b) with x :: a', y :: b' -> (x +. (k *. y)) :: add_scaled a' k b' | _ -> []
let learn weights sample = add_scaled weights (-0.01 *. error weights sample) (snd sample)

let rec loss weights = function
  | [] -> 0.
  | sample :: t ->
      let e = error weights sample in
      (e *. e) +. loss weights t

let regression rounds width =
  snd
    (repeat rounds (random_vector width 77, 0.) (fun r (weights, acc) ->
         let samples = random_samples 200 width (random_vector width 4321) (next r) in
         (repeat 20 weights (fun _ w -> List.fold_left learn w samples), acc +. loss weights samples)))

let () =
  let whole = Printf.printf "%d\n" and real = Printf.printf "%.6f\n" in
  match Sys.argv.(1) with
  | "calculator" -> whole (calculator 2100 8)
  | "sat_count" -> whole (sat_count 145 23)
  | "combinators" -> whole (combinators 8500 30)
  | "quickhull" -> whole (quickhull 1600 2000)
  | "scheduler" -> whole (scheduler 1900 500)
  | "decision_tree" -> whole (decision_tree 190 600)
  | "sliding_tiles" -> whole (sliding_tiles 4300)
  | "prerequisites" -> whole (prerequisites 800 150)
  | "karatsuba" -> whole (karatsuba 300 512)
  | "collatz" -> whole (collatz 230 1000)
  | "cramer" -> whole (cramer 190 7)
  | "regression" -> real (regression 270 12)
  | name -> failwith name
