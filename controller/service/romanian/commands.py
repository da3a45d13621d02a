"""Answers to commands, but for the rules' conditions, and what each command does."""

SENTENCES = {
    "{verdict}: {sentence}": "{verdict}: {sentence}",
    "{verdict}: {text}": "{verdict}: {text}",
    "{verdict}: {text}: {cause}": "{verdict}: {text}: {cause}",
    # A command that cannot be read
    "the command is longer than {} characters": "comanda depășește lungimea de {} caractere",
    "the command is empty": "comanda este goală",
    "the command has a control character in it: {text}": "comanda conține un caracter de control: {text}",
    'there is no {sought} "{text}".': "nu există {sought} „{text}”.",
    'there is no {sought} "{text}". Did you mean {}?': "nu există {sought} „{text}”. Ați vrut să scrieți {}?",
    "signal {} is worked by other equipment, which this station neither commands nor reads.": (
        "semnalul {} este comandat de altă instalație, pe care această stație nu o comandă și nu o citește."
    ),
    '"{}" stands where {choices} is expected': "„{}” stă acolo unde se așteaptă {choices}",
    '"{}" stands where a point with its sign is expected, such as +1 or -3': (
        "„{}” stă acolo unde se așteaptă un macaz cu semnul său, de exemplu +1 sau -3"
    ),
    "{} is written: {}": "{} se scrie: {}",
    "{} is written: {} {arguments}": "{} se scrie: {} {arguments}",
    # A command that the layout rules out
    "{} has no such command": "{} nu are o astfel de comandă",
    "no variant of {route} has {lies}": "{route} nu are nicio variantă cu {lies}",
    "no train route leads from {} to {}": "niciun parcurs de circulație nu duce de la {} la {}",
    "no shunting route leads from {} to {}": "niciun parcurs de manevră nu duce de la {} la {}",
    "{sentence}, only to {names}": "{sentence}, ci numai la {names}",
    "no route can start at signal {}": "de la semnalul {} nu poate începe niciun parcurs",
    "signal {} is not the entry to a through track in its normal direction": (
        "semnalul {} nu este semnalul de intrare al unei linii directe în sensul ei normal"
    ),
    "signal {} cannot show call-on": "semnalul {} nu poate da indicația de chemare",
    "signal {} has no CH2": "semnalul {} nu are CH2",
    "signal {} has no CH3": "semnalul {} nu are CH3",
    "{} is no block signal": "{} nu este semnal de bloc",
    "block signal {} clears by itself; block it instead": (
        "semnalul de bloc {} trece singur pe liber; folosiți blocarea lui"
    ),
    "line {} has no block": "linia curentă {} nu are bloc",
    "line {} has no BLAI block": "linia curentă {} nu are bloc BLAI",
    "line {} has no BLA or BLAS block": "linia curentă {} nu are bloc BLA sau BLAS",
    "{} has no joint without clearance": "{} nu are nicio joantă fără gabarit",
    "{} is a line crossing, which TCAF cancels": (
        "{} este o trecere la nivel din linie curentă, care se anulează cu TCAF"
    ),
    "{} is a station crossing, which AFB cancels": "{} este o trecere la nivel din stație, care se anulează cu AFB",
    "on the line, a block reminder can stand only on 1AD, not on {}": (
        "în linie curentă, un memento de blocare se poate pune numai pe 1AD, nu pe {}"
    ),
    # On its way to the channels
    "a {role} may not give commands": "rolul de {role} nu permite comenzi",
    "too many commands are waiting": "așteaptă prea multe comenzi",
    "this is no confirmation of a command given in the last {} s": (
        "aceasta nu confirmă o comandă dată în ultimele {} s"
    ),
    "the command did not reach both channels alike within 1 s": "comanda nu a ajuns identic la ambele canale în 1 s",
    "the command reached the service too late, and was not given": (
        "comanda a ajuns prea târziu la serviciu și nu a fost dată"
    ),
    "channel {} answered {verdict}": "canalul {} a răspuns: {verdict}",
    "channel {} did not answer": "canalul {} nu a răspuns",
    "look at the status before you repeat the command": "verificați starea înainte de a repeta comanda",
    # What each does
    "set a train route; the points pick a variant": "comandă un parcurs de circulație; macazurile aleg varianta",
    "set a shunting route": "comandă un parcurs de manevră",
    "set a route past a condition that a rule lets it pass": (
        "comandă un parcurs peste o condiție pe care o regulă o poate ridica"
    ),
    "cancel the newest route from the signal": "anulează cel mai nou parcurs de la semnal",
    "release that route after a delay": "deszăvorăște acel parcurs după o temporizare",
    "put a signal, or all, to stop": "trece pe oprire un semnal sau toate semnalele",
    "clear it again": "îl repune pe liber",
    "block a signal at stop": "blochează un semnal pe oprire",
    "unblock it": "îl deblochează",
    "throw a point or derailer": "manevrează un macaz sau un sabot de deraiere",
    "throw it although its section shows occupied": "îl manevrează, deși secțiunea lui apare ocupată",
    "block a point": "blochează un macaz",
    "clear its trailed alarm": "îi șterge alarma de talonare",
    "bar routes from throwing the points of a station end": (
        "interzice manevrarea prin parcurs a macazurilor dintr-un capăt al stației"
    ),
    "lift that bar": "ridică această interdicție",
    "override its fouling, once": "îi anulează violarea de gabarit, o singură dată",
    "call-on over a set route": "chemare pe un parcurs comandat",
    "call-on under BMAM": "chemare sub BMAM",
    "call-on with no condition of a route": "chemare fără nicio condiție de parcurs",
    "work a through track automatically": "trece o linie directă în regim automat",
    "end that": "încheie acest regim",
    "bar exit routes to a closed line": "interzice parcursurile de ieșire spre o linie închisă",
    "allow them again": "le permite din nou",
    "ask the neighbour to let the line be oriented out": "cere stației vecine orientarea liniei spre expediere",
    "consent to the neighbour's request": "consimte la cererea stației vecine",
    "bar exit routes at both ends": "interzice parcursurile de ieșire la ambele capete",
    "undo that": "revocă această comandă",
    "hold its block and exit signals at stop": "îi ține pe oprire semnalele de bloc și de ieșire",
    "hold one block signal at stop": "ține pe oprire un semnal de bloc",
    "cancel a BLAI block, for departures": "anulează un bloc BLAI, pentru expedieri",
    "cancel a BLAI block, for arrivals": "anulează un bloc BLAI, pentru primiri",
    "cancel a BLA or BLAS block": "anulează un bloc BLA sau BLAS",
    "end the cancellation": "încheie anularea",
    "close a level crossing for good": "închide permanent o trecere la nivel",
    "cancel a station crossing's working": "anulează funcționarea unei treceri la nivel din stație",
    "cancel a line crossing's working": "anulează funcționarea unei treceri la nivel din linie curentă",
    "restore its working": "îi restabilește funcționarea",
    "put a reminder on a section": "pune un memento pe o secțiune",
    "remove its reminders": "îi șterge mementourile",
    "end the start-up hold": "încheie blocarea de la pornire",
}
