#!/usr/bin/env escript
%% An adapter for the modules that Erlang's asn1 compiler has made of your ASN.1.
%%
%%     erlc -bber +undec_rest -o ebin *.asn1
%%     sigcodec check --against 'escript adapter.escript map3 ebin'
%%
%% The arguments are the variant, then folders of modules, then any NAME=MODULE:TYPE. Without such
%% a pair, the type of `initialDP` is the first of InitialDPArg and the type that the request names.
%% A result has `Res` for `Arg`, and `Result` after its NAME. An error's parameter has `Param`.
-mode(compile).

main([Variant, _ | _] = Arguments) ->
    {Pairs, Folders} = lists:partition(fun(Word) -> lists:member($=, Word) end, tl(Arguments)),
    Found = maps:from_list(lists:append([types_in(Folder) || Folder <- lists:reverse(Folders)])),
    Types = maps:merge(Found, maps:from_list([pair(Pair) || Pair <- Pairs])),
    ok = io:setopts([binary]),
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

%% A recode request is one flat object, and none of its strings needs an escape.
value(Line, Key) ->
    case re:run(Line, ["\"", Key, "\"\\s*:\\s*\"?([^\",}]*)"], [{capture, [1], binary}]) of
        {match, [Value]} -> Value;
        nomatch -> <<"null">>
    end.

answer(<<"hello">>, _, Variant, Types) ->
    application:load(asn1),
    {ok, Version} = application:get_key(asn1, vsn),
    io_lib:format("{\"name\":\"Erlang asn1 ~s\",\"actions\":[\"recode\"],\"variants\":[\"~s\"],\"tcap\":~s}",
                  [Version, Variant, is_map_key({name, "tcap"}, Types)]);
answer(Action, Line, _, Types) ->
    Operation = value(Line, "operation"),
    {Ending, Suffix} = case {value(Line, "errorCode"), value(Line, "result")} of
        {<<"null">>, <<"true">>} -> {"Result", "Res"};
        {<<"null">>, _} -> {"", "Arg"};
        _ -> {"", "Param"}
    end,
    Keys = [{name, key([Operation, Ending])}, {type, key([Operation, Suffix])}, {type, key(value(Line, "type"))}],
    case [map_get(Key, Types) || Key <- Keys, is_map_key(Key, Types)] of
        [Type | _] when Action =:= <<"recode">> -> recode(Type, value(Line, "hex"));
        _ -> "{\"unsupported\":true}"
    end.

recode({Module, Type}, Hex) ->
    try
        Value = case Module:decode(Type, binary:decode_hex(Hex)) of
            {ok, Whole} -> Whole;
            {ok, Whole, <<>>} -> Whole;
            {ok, _, _} -> throw(octets_follow_the_value);
            Refusal -> throw(Refusal)
        end,
        case Module:encode(Type, Value) of
            {ok, Octets} -> ["{\"hex\":\"", binary:encode_hex(iolist_to_binary(Octets)), "\"}"];
            Failure -> throw({encoding, Failure})
        end
    catch
        _:Reason ->
            Words = lists:flatten(io_lib:format("~0P", [Reason, 10])),
            ["{\"error\":\"", [C || C <- Words, C >= $\s, C =< $~, C =/= $", C =/= $\\], "\"}"]
    end.
