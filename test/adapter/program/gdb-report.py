# Makes GDB say what it knows of a program, as JSON. The program is also run, an instruction at a time.
import json
import gdb

request = json.load(open("request.json"))


def describe(type):
    """A type's layout. Pointers are not followed."""
    type = type.strip_typedefs()
    if type.code in (gdb.TYPE_CODE_STRUCT, gdb.TYPE_CODE_UNION):
        return [type.sizeof, [[f.name or None, f.bitpos, f.bitsize, describe(f.type)] for f in type.fields()]]
    if type.code == gdb.TYPE_CODE_ARRAY:
        return [type.range()[1] + 1, describe(type.target())]
    if type.code == gdb.TYPE_CODE_ENUM:
        return [type.sizeof, {f.name: f.enumval for f in type.fields()}]
    if type.code == gdb.TYPE_CODE_PTR:
        return [type.sizeof, "pointer"]
    return [type.sizeof, "signed" if type.is_signed else "unsigned"]


def blocks_at(address):
    block = gdb.block_for_pc(address)
    while not (block.is_static or block.is_global):
        yield block
        block = block.superblock


def place_of(address):
    line = gdb.find_pc_line(address)
    calls = [block.function for block in blocks_at(address) if block.function]
    # The line of an inlined call's symbol is that of the call.
    return {
        "line": "%s:%d" % (line.symtab.filename.split("/")[-1], line.line),
        "functions": [call.name for call in calls],
        "callLines": [call.line for call in calls[:-1]],
    }


def numbers_in(value):
    """The bytes of each number in a variable, or None where it is not known."""
    type = value.type.strip_typedefs()
    if type.code == gdb.TYPE_CODE_STRUCT:
        return [number for field in type.fields() for number in numbers_in(value[field])]
    if type.code == gdb.TYPE_CODE_ARRAY:
        return [number for index in range(type.range()[1] + 1) for number in numbers_in(value[index])]
    try:
        return [(int(value) % 256**type.sizeof).to_bytes(type.sizeof, "little").hex()]
    except gdb.error:
        return [None]


def state():
    frame = gdb.newest_frame()
    variables = {}
    level = 0
    for block in blocks_at(frame.pc()):
        for symbol in block:
            if symbol.is_variable or symbol.is_argument or symbol.is_constant:
                try:
                    numbers = numbers_in(symbol.value(frame))
                except gdb.error:
                    numbers = [None]
                variables.setdefault("%d %s" % (level, symbol.name), numbers)
        level += block.function is not None
    top = int(frame.read_register("sp"))
    return {
        "pc": frame.pc(),
        "registers": [str(int(frame.read_register(name)) % 256 ** request["addressSize"]) for name in request["registers"]],
        "memory": [[start, gdb.selected_inferior().read_memory(start, size).hex()] for start, size in [(top - 128, 384), request["data"]]],
        "variables": variables,
    }


report = {
    "places": [place_of(address) for address in request["addresses"]],
    "breakpoints": {},
    "types": {name: describe(gdb.lookup_type(name)) for name in request["types"]},
    "states": [],
}
for name in request["functions"]:
    breakpoint = gdb.Breakpoint(name)
    report["breakpoints"][name] = [location.address for location in breakpoint.locations]
    breakpoint.delete()

gdb.execute("starti", to_string=True)
while gdb.newest_frame().pc() != request["last"]:
    report["states"].append(state())
    before = gdb.newest_frame().pc()
    while gdb.newest_frame().pc() == before:
        gdb.execute("stepi", to_string=True)
json.dump(report, open("report.json", "w"))
