-- Whether a stored label passes a list's filters: `args.label` is the whole label, and `args.search` has words that it
-- must all hold. Lua lowers only ASCII, so `args.search.lower` gives the small form of the words' other capitals.
local function isWanted(label)
  if args.label and label ~= args.label then return false end
  if not args.search then return true end
  if label == 'null' then return false end
  local text = cjson.decode(label):lower():gsub('[\194-\244][\128-\191]*', args.search.lower)
  for _, word in ipairs(args.search.words) do
    if not text:find(word, 1, true) then return false end
  end
  return true
end
