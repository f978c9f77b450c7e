"""python-hl7 as the other side. Reads a JSON list of messages, and prints them parsed; with a port, sends each
there, and prints the answers parsed. A parsed message maps "PID.5.1.2" (field, repetition, component) to its text."""

import json
import sys

import hl7
from hl7.client import MLLPClient


def flattened(text):
    message = hl7.parse(text)
    values = {}
    for segment in message:
        name = str(segment[0])
        for field in range(3 if name == "MSH" else 1, len(segment)):
            for repetition, repeated in enumerate(str(segment[field]).split(message.separators[2]), 1):
                for component in range(1, repeated.count(message.separators[3]) + 2):
                    value = message.extract_field(name, 1, field, repetition, component)
                    if value:
                        values[f"{name}.{field}.{repetition}.{component}"] = value
    return values


messages = json.load(sys.stdin)
if len(sys.argv) > 1:
    with MLLPClient("127.0.0.1", int(sys.argv[1])) as client:
        messages = [client.send_message(each).decode().strip("\x0b\x1c\r") for each in messages]
json.dump([flattened(each) for each in messages], sys.stdout)
