-- The Luyer workloads of this folder. The first argument names one.
local ffi = require("ffi")
local workloads = {}

local function solve(best, items, capacity, seed)
  for room = 0, capacity do best[room] = 0 end
  for item = items, 1, -1 do
    seed = seed * 5
    while seed >= 997 do seed = seed - 997 end
    local weight, value = seed + 1, seed + item
    for room = capacity, weight, -1 do
      if best[room - weight] + value > best[room] then best[room] = best[room - weight] + value end
    end
  end
  return best[capacity]
end

function workloads.knapsack()
  local best, total = ffi.new("int32_t[20001]"), 0
  for round = 40, 1, -1 do total = total + solve(best, 500, 20000 - round, round) end
  return total
end

function workloads.life()
  local now, next = ffi.new("int32_t[202][202]"), ffi.new("int32_t[202][202]")
  local seed, total = 1, 0
  for r = 1, 200 do
    for c = 1, 200 do
      seed = seed * 5
      while seed >= 999983 do seed = seed - 999983 end
      if seed < 400000 then now[r][c] = 1 end
    end
  end
  for _ = 1, 2000 do
    for r = 1, 200 do
      for c = 1, 200 do
        local n = now[r - 1][c - 1] + now[r - 1][c] + now[r - 1][c + 1] + now[r][c - 1] + now[r][c + 1]
          + now[r + 1][c - 1] + now[r + 1][c] + now[r + 1][c + 1]
        next[r][c] = (n == 3 or (n == 2 and now[r][c] == 1)) and 1 or 0
      end
    end
    for r = 1, 200 do
      for c = 1, 200 do
        now[r][c] = next[r][c]
        total = total + next[r][c]
      end
    end
  end
  return total
end

print(string.format("%d", workloads[arg[1]]()))
