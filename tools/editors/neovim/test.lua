-- Uses lamb from a real Neovim, set up with the very lines that the manual gives. From the project's
-- root, with lamb on the PATH:
--
--   nvim --headless --clean -n -c 'luafile tools/editors/neovim/test.lua'

local PATIENCE = 60000

local function text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), "\n")
end

local function await(what, condition)
  assert(vim.wait(PATIENCE, condition, 20), "it did not " .. what .. ":\n" .. text())
  print("ok: it did " .. what)
end

local function test()
  local manual = table.concat(vim.fn.readfile("docs/editors.md"), "\n")
  assert(loadstring(manual:match("```lua\n(.-)```")))()

  local file = vim.fn.tempname() .. " año.duck"
  local call = 'main{print("é🦆",twice(2),twise(3));} end'
  vim.fn.writefile({ "program p;", "int twice(n:int){return n*2;}", call }, file)
  vim.cmd("edit " .. vim.fn.fnameescape(file))

  await("show the error", function()
    local error = vim.diagnostic.get(0)[1]
    return error and error.lnum == 2 and error.col == call:find("twise") - 1
  end)
  vim.cmd("3s/twise/twice/")
  await("take the error away", function()
    return #vim.diagnostic.get(0) == 0
  end)

  vim.api.nvim_win_set_cursor(0, { 3, (call:find("twice")) })
  vim.lsp.buf.definition()
  await("jump to the definition", function()
    return vim.deep_equal(vim.api.nvim_win_get_cursor(0), { 2, 4 })
  end)

  vim.lsp.buf.rename("two-times")
  await("rename", function()
    return select(2, text():gsub("two%-times%(", "")) == 3 and not text():find("twice")
  end)

  local format = vim.lsp.buf.format or vim.lsp.buf.formatting
  format()
  await("format", function()
    return text() == [[
program p;
int two-times(n:int) {
  return n * 2;
}
main {
  print("é🦆", two-times(2), two-times(3));
}
end]]
  end)
end

local has_passed, failure = pcall(test)
print(has_passed and "neovim: 5 passed, 0 failed\n" or failure .. "\n")
vim.cmd(has_passed and "quitall!" or "cquit")
