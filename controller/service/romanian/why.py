"""The lines of `why`."""

SENTENCES = {
    # A signal that went to stop
    "{} went to stop at {time}: {cause}": "{} a trecut pe oprire la {time}: {cause}",
    "{} went to stop before {time}: {cause}": "{} a trecut pe oprire înainte de {time}: {cause}",
    "{sentence}, so {cause}": "{sentence}, astfel că {cause}",
    "both channels stopped with no word, as at a loss of power, and started again then": (
        "ambele canale s-au oprit fără niciun mesaj, ca la o cădere de tensiune, și au repornit atunci"
    ),
    "the channels latched safe: {cause}": "canalele s-au blocat în siguranță: {cause}",
    "the journal lacks the cycles before that, so the cause cannot be traced": (
        "din jurnal lipsesc ciclurile anterioare, deci cauza nu poate fi urmărită"
    ),
    "the cause cannot be traced": "cauza nu poate fi urmărită",
    "first cause: {cause}": "cauza inițială: {cause}",
    "with it: {cause}": "odată cu aceasta: {cause}",
    "at {time}, {cause}": "la {time}, {cause}",
    "soon after that:": "la scurt timp după aceea:",
    "input {terminal} could not be read alike in both channels": (
        "intrarea „{terminal}” nu a putut fi citită la fel în ambele canale"
    ),
    "the command {command} was given": "s-a dat comanda {command}",
    "the command {command} was given at {time}": "s-a dat comanda {command} la {time}",
    "operator {} gave {command}": "operatorul {} a dat {command}",
    "operator {} gave {command} at {time}": "operatorul {} a dat {command} la {time}",
    'the timer "{cause}" ran out at {time}, after {} s': "temporizarea „{cause}” a expirat la {time}, după {} s",
    "wired to {cause}": "cablată la {cause}",
    "alarm at {time}: {cause}": "alarmă la {time}: {cause}",
    "that input has not come back": "acea intrare nu a revenit",
    "that input came back at {time}, after {} s": "acea intrare a revenit la {time}, după {} s",
    "section {} before the signal was occupied, so a train has probably passed it": (
        "secțiunea {} dinaintea semnalului era ocupată, deci probabil l-a depășit un tren"
    ),
    "section {} before the signal was clear, so no train has passed it": (
        "secțiunea {} dinaintea semnalului era liberă, deci nu l-a depășit niciun tren"
    ),
    # As things stand
    "{} stays at stop: {cause}": "{} rămâne pe oprire: {cause}",
    "{} does not clear: {cause}": "{} nu trece pe liber: {cause}",
    "{} is at stop: {cause}": "{} este pe oprire: {cause}",
    "its aspect is lowered: {cause}": "indicația sa este restrânsă: {cause}",
    "it is waiting for its lamps to prove": "așteaptă controlul becurilor",
    "point {} is not locked": "macazul {} nu este zăvorât",
    "section {} is not locked": "secțiunea {} nu este zăvorâtă",
    "{object} has nothing to report": "{object} nu are nimic de semnalat",
    "station {text} has nothing to report": "stația {text} nu are nimic de semnalat",
    "{sentence} since {time}": "{sentence}, începând de la {time}",
    "alarm: {cause}": "alarmă: {cause}",
    "alarm since {time}: {cause}": "alarmă apărută la {time}: {cause}",
    "{route} is set": "{route} este comandat",
    "its section {} is not released: {cause}": "secțiunea sa {} nu este deszăvorâtă: {cause}",
    'the timer "{cause}" had {} s left at {time}': "temporizarea „{cause}” mai avea {} s la {time}",
    # When there is no answer
    "{}: {sentence}": "{}: {sentence}",
    "{object}: {sentence}": "{object}: {sentence}",
    "the channels are latched safe since {time}: {cause}": "canalele sunt blocate în siguranță de la {time}: {cause}",
    "the journal lacks the cycles before that time": "din jurnal lipsesc ciclurile dinaintea acelui moment",
    "the journal has no cycle of the station by {} {clock}": (
        "jurnalul nu are niciun ciclu al stației până la {} {clock}"
    ),
    "the journal has no cycle of the station by {} {clock}: it begins at {} {clock}": (
        "jurnalul nu are niciun ciclu al stației până la {} {clock}: el începe la {} {clock}"
    ),
    "caution: this release's logic does not give the outputs that were recorded; see zavor replay": (
        "atenție: logica acestei versiuni nu dă ieșirile care au fost înregistrate; vedeți zavor replay"
    ),
    "caution: nothing was heard of either channel after {time}": (
        "atenție: nu s-a primit nimic de la niciun canal după {time}"
    ),
}
