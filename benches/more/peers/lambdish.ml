(* The Lambdish workloads of this folder. The first argument names one. *)
let rec random_list keep n seed =
  if n = 0 then [] else keep seed :: random_list keep (n - 1) (seed * 2027 mod 999983)

let rec sum_rounds rounds f acc = if rounds = 0 then acc else sum_rounds (rounds - 1) f (f rounds acc)

let rec next_row (x : int) ys above diagonal left =
  match (ys, above) with
  | y :: ys, up :: above ->
      let cell = if x = y then diagonal + 1 else if left > up then left else up in
      cell :: next_row x ys above up cell
  | _ -> []

let rec last = function [ x ] -> x | _ :: rest -> last rest | [] -> 0

let lcs round acc =
  let letters = random_list (fun seed -> seed mod 8) 1000 in
  let ys = letters (round + 500) in
  acc + last (List.fold_left (fun row x -> next_row x ys row 0 0) (List.init 1000 (fun _ -> 0)) (letters round))

let rec place (x : int) = function y :: rest when x > y -> y :: place x rest | sorted -> x :: sorted
let rec sort = function [] -> [] | x :: rest -> place x (sort rest)
let rec reverse = function [] -> [] | x :: rest -> reverse rest @ [ x ]

let list_insertion round acc =
  List.fold_left (fun acc x -> ((acc * 31) + x) mod 999983) acc (reverse (sort (random_list Fun.id 600 round)))

let rec with_each x = function [] -> [] | set :: rest -> (x :: set) :: with_each x rest

let rec all_subsets = function
  | [] -> [ [] ]
  | x :: rest ->
      let sets = all_subsets rest in
      with_each x sets @ sets

let rec sum = function [] -> 0 | x :: rest -> x + sum rest
let rec count target = function [] -> 0 | set :: rest -> (if sum set = target then 1 else 0) + count target rest
let subsets round acc = acc + count ((7 * round) + 45) (all_subsets (List.init 14 (fun i -> round + i)))

let () =
  let rounds, f =
    List.assoc Sys.argv.(1) [ ("lcs", (30, lcs)); ("list_insertion", (250, list_insertion)); ("subsets", (500, subsets)) ]
  in
  Printf.printf "%d\n" (sum_rounds rounds f 0)
