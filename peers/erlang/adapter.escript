#!/usr/bin/env escript
%% An adapter for the modules that Erlang's asn1 compiler has made of your ASN.1.
%%
%%     erlc -bber +undec_rest -o ebin *.asn1
%%     sigcodec check --against 'escript adapter.escript map3 ebin'
%%
%% The arguments are the variant, then folders of modules, then any NAME=MODULE:TYPE. Without such
%% a pair, the type of `initialDP` is the first of InitialDPArg and the type that the request names.
%% A result has `Res` for `Arg`, and `Result` after its NAME. An error's parameter has `Param`.
%%
%% To have the meaning of numbers tested, put a module `sigcodec_helpers` into one of the folders:
%%
%%     unpack(<<"address">>, Octets) -> #{digits => <<"44770">>, noa => 1, npi => 1};
%%     unpack(_, _) -> unsupported.
%%
%% Its `pack(Family, Map)` does the reverse. An exception is a refusal.
-mode(compile).

main([Variant, _ | _] = Arguments) ->
    {Pairs, Folders} = lists:partition(fun(Word) -> lists:member($=, Word) end, tl(Arguments)),
    Found = maps:from_list(lists:append([types_in(Folder) || Folder <- lists:reverse(Folders)])),
    Types = maps:merge(Found, maps:from_list([pair(Pair) || Pair <- Pairs])),
    ok = io:setopts([binary, {encoding, unicode}]),
    serve(Variant, Types);
main(_) ->
    fail("usage: adapter.escript VARIANT FOLDER... [NAME=MODULE:TYPE]...", []).

fail(Format, Values) ->
    io:format(standard_error, Format ++ "~n", Values),
    halt(2).

%% Names are compared without their case and hyphens.
key(Name) ->
    [Letter || Letter <- string:lowercase(unicode:characters_to_list(Name)), Letter =/= $-].

types_of(Module) ->
    IsAsn1 = code:ensure_loaded(Module) =:= {module, Module}
        andalso erlang:function_exported(Module, encoding_rule, 0),
    Exports = [atom_to_list(Name) || IsAsn1, {Name, _} <- Module:module_info(exports)],
    [list_to_atom(Type) || "dec_" ++ Type <- Exports].

types_in(Folder) ->
    code:add_patha(Folder),
    Modules = [list_to_atom(filename:rootname(File)) || File <- filelib:wildcard("*.beam", Folder)],
    case [{{type, key(atom_to_list(Type))}, {Module, Type}} || Module <- Modules, Type <- types_of(Module)] of
        [] -> fail("~ts has no module from the asn1 compiler", [Folder]);
        Types -> Types
    end.

pair(Pair) ->
    case string:lexemes(Pair, "=:") of
        [Name, Module, Type] ->
            lists:member(list_to_atom(Type), types_of(list_to_atom(Module)))
                orelse fail("~ts has no type ~ts", [Module, Type]),
            {{name, key(Name)}, {list_to_atom(Module), list_to_atom(Type)}};
        _ ->
            fail("expected NAME=MODULE:TYPE, found ~ts", [Pair])
    end.

serve(Variant, Types) ->
    case io:get_line("") of
        Line when is_binary(Line) ->
            io:put_chars([answer(value(Line, "action"), Line, Variant, Types), $\n]),
            serve(Variant, Types);
        _ ->
            ok
    end.

%% Outside the helpers of `pack`, no string of a request needs an escape.
value(Line, Key) ->
    case re:run(Line, ["\"", Key, "\"\\s*:\\s*\"?([^\",}]*)"], [{capture, [1], binary}]) of
        {match, [Value]} -> Value;
        nomatch -> <<"null">>
    end.

answer(<<"hello">>, _, Variant, Types) ->
    application:load(asn1),
    {ok, Version} = application:get_key(asn1, vsn),
    io_lib:format("{\"name\":\"Erlang asn1 ~s\",\"actions\":[\"recode\"~s],\"variants\":[\"~s\"],\"tcap\":~s}",
                  [Version, [",\"unpack\",\"pack\"" || code:which(sigcodec_helpers) =/= non_existing], Variant, is_map_key({name, "tcap"}, Types)]);
answer(<<"unpack">>, Line, _, _) ->
    reply(fun() -> sigcodec_helpers:unpack(value(Line, "family"), binary:decode_hex(value(Line, "hex"))) end);
answer(<<"pack">>, Line, _, _) ->
    reply(fun() -> sigcodec_helpers:pack(value(Line, "family"), helpers(Line)) end);
answer(Action, Line, _, Types) ->
    Operation = value(Line, "operation"),
    {Ending, Suffix} = case {value(Line, "errorCode"), value(Line, "result")} of
        {<<"null">>, <<"true">>} -> {"Result", "Res"};
        {<<"null">>, _} -> {"", "Arg"};
        _ -> {"", "Param"}
    end,
    Keys = [{name, key([Operation, Ending])}, {type, key([Operation, Suffix])}, {type, key(value(Line, "type"))}],
    case [map_get(Key, Types) || Key <- Keys, is_map_key(Key, Types)] of
        [Type | _] when Action =:= <<"recode">> -> reply(fun() -> recode(Type, value(Line, "hex")) end);
        _ -> "{\"unsupported\":true}"
    end.

recode({Module, Type}, Hex) ->
    Value = case Module:decode(Type, binary:decode_hex(Hex)) of
        {ok, Whole} -> Whole;
        {ok, Whole, <<>>} -> Whole;
        {ok, _, _} -> throw(octets_follow_the_value);
        Refusal -> throw(Refusal)
    end,
    case Module:encode(Type, Value) of
        {ok, Octets} -> Octets;
        Failure -> throw({encoding, Failure})
    end.

reply(Action) ->
    try
        case Action() of
            unsupported -> "{\"unsupported\":true}";
            Helpers when is_map(Helpers) ->
                Pairs = [[json(Suffix), $:, json(Value)] || {Suffix, Value} <- maps:to_list(Helpers)],
                ["{\"value\":{", lists:join($,, Pairs), "}}"];
            Octets -> ["{\"hex\":\"", binary:encode_hex(iolist_to_binary(Octets)), "\"}"]
        end
    catch
        _:Reason -> ["{\"error\":", json(io_lib:format("~0P", [Reason, 10])), "}"]
    end.

json(Number) when is_number(Number) -> io_lib:format("~w", [Number]);
json(Atom) when is_atom(Atom) -> json(atom_to_list(Atom));
json(Text) ->
    Escaped = fun(C) when C < $\s; C =:= $"; C =:= $\\ -> io_lib:format("\\u~4.16.0b", [C]); (C) -> C end,
    [$", lists:map(Escaped, unicode:characters_to_list(Text)), $"].

%% The `value` of a request, which is one flat object of numbers and strings.
helpers(Line) ->
    [_, Object] = string:split(Line, "\"value\":"),
    Pair = "\"(\\w+)\":(\"(?:[^\"\\\\]|\\\\.)*\"|[^,}]+)",
    {match, Pairs} = re:run(Object, Pair, [global, {capture, all_but_first, binary}]),
    maps:from_list([{binary_to_atom(Suffix), term(Json)} || [Suffix, Json] <- Pairs]).

%% Erlang reads JSON's numbers and strings, but for the form of a character's code.
term(Json) ->
    Text = re:replace(Json, "\\\\u(....)|(\\\\.)", "\\2\\\\x{\\1}", [global, unicode, {return, list}]),
    case erl_scan:string(lists:flatten(string:replace(Text, "\\x{}", "", all))) of
        {ok, [{string, _, String}], _} -> unicode:characters_to_binary(String);
        {ok, [{'-', _}, {_, _, Number}], _} -> -Number;
        {ok, [{_, _, Number}], _} -> Number
    end.
