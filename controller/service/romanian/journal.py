"""The journal's sentences about commands, inputs, outputs and states, and the names of routes and timers."""

SENTENCES = {
    "operator {}: {cause}": "operatorul {}: {cause}",
    "input {terminal} went on": "intrarea „{terminal}” a devenit activă",
    "input {terminal} went off": "intrarea „{terminal}” a devenit inactivă",
    "input {terminal} became unknown: it is stale, or the channels differ": (
        "intrarea „{terminal}” a devenit necunoscută: este veche sau canalele o citesc diferit"
    ),
    "output {terminal} went on": "ieșirea „{terminal}” a devenit activă",
    "output {terminal} went off": "ieșirea „{terminal}” a devenit inactivă",
    # The station
    "station {text} is in the start-up hold": "stația {text} este în blocarea de la pornire",
    "station {text} is out of the start-up hold": "stația {text} a ieșit din blocarea de la pornire",
    "station {text} waits for RESUME": "stația {text} așteaptă RESUME",
    "station {text} no longer waits for RESUME": "stația {text} nu mai așteaptă RESUME",
    "end {} barred": "capătul {} blocat",
    "end {} no longer barred": "capătul {} deblocat",
    "rbc link connected": "legătura cu RBC stabilită",
    "rbc link no longer connected": "legătura cu RBC întreruptă",
    # Routes
    "{route}": "{route}",
    "{setting} set": "parcursul {setting} comandat",
    "{setting} released": "parcursul {setting} deszăvorât",
    "{setting} totally locked": "parcursul {setting} zăvorât total",
    "{setting} no longer totally locked": "parcursul {setting} nu mai este zăvorât total",
    "{setting} forced release running": "parcursul {setting} în deszăvorâre forțată",
    "{setting} forced release no longer running": "parcursul {setting} nu mai este în deszăvorâre forțată",
    # Sections
    "section {} occupied": "secțiunea {} ocupată",
    "section {} clear": "secțiunea {} liberă",
    "section {} locked": "secțiunea {} zăvorâtă",
    "section {} released": "secțiunea {} deszăvorâtă",
    "section {} locked in an overlap": "secțiunea {} zăvorâtă într-un drum de alunecare",
    "section {} released from the overlap": "secțiunea {} deszăvorâtă din drumul de alunecare",
    "section {} has a {reminder} reminder": "secțiunea {} are un memento {reminder}",
    "section {} no longer has a {reminder} reminder": "secțiunea {} nu mai are memento {reminder}",
    # Points and diamonds
    "point {} detected at {}": "macazul {} are control pe {}",
    "point {} no longer detected at {}": "macazul {} nu mai are control pe {}",
    "point {} motor on": "macazul {}: motor pornit",
    "point {} motor off": "macazul {}: motor oprit",
    "point {} locked": "macazul {} zăvorât",
    "point {} released": "macazul {} deszăvorât",
    "point {} blocked": "macazul {} blocat",
    "point {} unblocked": "macazul {} deblocat",
    "point {} is demanded both ways for flanks": "macazul {} este cerut dual pentru protecție de flanc",
    "point {} is no longer demanded both ways for flanks": (
        "macazul {} nu mai este cerut dual pentru protecție de flanc"
    ),
    "point {} demanded at {} for a flank": "macazul {} cerut pe {} pentru protecție de flanc",
    "point {} no longer demanded at {} for a flank": "macazul {} nu mai este cerut pe {} pentru protecție de flanc",
    "{object} fouled": "{object} are gabaritul violat",
    "{object} no longer fouled": "{object} nu mai are gabaritul violat",
    "{object} fouling overridden by AVG": "{object} are violarea de gabarit anulată prin AVG",
    # Signals
    "signal {} at proceed": "semnalul {} pe liber",
    "signal {} at shunt": "semnalul {} permite manevra",
    "signal {} at stop": "semnalul {} pe oprire",
    "signal {} blocked": "semnalul {} blocat",
    "signal {} unblocked": "semnalul {} deblocat",
    "signal {} put to stop by the operator": "semnalul {} trecut pe oprire de operator",
    "signal {} no longer held by the operator": "semnalul {} nu mai este ținut pe oprire de operator",
    "signal {} shows call-on ({})": "semnalul {} are indicația de chemare ({})",
    "signal {} no longer shows call-on": "semnalul {} nu mai are indicația de chemare",
    # Under a command
    "{object} under {}": "{object} sub {}",
    "{object} no longer under {}": "{object} nu mai este sub {}",
    "line {} under the neighbour's {}": "linia curentă {} sub comanda {} a stației vecine",
    "line {} no longer under the neighbour's {}": "linia curentă {} nu mai este sub comanda {} a stației vecine",
    # Lines
    "line {} closed": "linia curentă {} închisă",
    "line {} no longer closed": "linia curentă {} nu mai este închisă",
    "line {} oriented {way}": "linia curentă {} orientată {way}",
    "line {} no longer oriented {way}": "linia curentă {} nu mai este orientată {way}",
    "line {} asks the neighbour for the orientation": "linia curentă {}: orientarea este cerută stației vecine",
    "line {} no longer asks for the orientation": "linia curentă {}: orientarea nu mai este cerută stației vecine",
    "line {} is asked for by the neighbour: COBB consents": (
        "linia curentă {} este cerută de stația vecină: se consimte cu COBB"
    ),
    "line {} is no longer asked for": "linia curentă {} nu mai este cerută de stația vecină",
    "line {} has a neighbour that is connected to its RBC": "linia curentă {}: stația vecină este conectată la RBC",
    "line {} no longer hears of the neighbour's RBC": "linia curentă {}: stația vecină nu mai anunță conectarea la RBC",
    "line {} has the neighbour's first signal at proceed": (
        "linia curentă {}: primul semnal al stației vecine este pe liber"
    ),
    "line {} no longer has the neighbour's first signal at proceed": (
        "linia curentă {}: primul semnal al stației vecine nu mai este pe liber"
    ),
    # Level crossings
    "crossing {} closing": "trecerea la nivel {} în curs de închidere",
    "crossing {} no longer closing": "trecerea la nivel {} nu mai este în curs de închidere",
    "crossing {} closed": "trecerea la nivel {} închisă",
    "crossing {} no longer closed": "trecerea la nivel {} nu mai este închisă",
    "crossing {} closed for good": "trecerea la nivel {} închisă permanent",
    "crossing {} no longer closed for good": "trecerea la nivel {} nu mai este închisă permanent",
    "crossing {} has its working cancelled": "trecerea la nivel {} are funcționarea anulată",
    "crossing {} works again": "trecerea la nivel {} funcționează din nou",
    # Timers
    "start-up hold": "blocarea de la pornire",
    "waking": "inițializarea",
    "point {} throw": "manevrarea macazului {}",
    "signal {} {lamp} proving": "controlul becului {lamp} al semnalului {}",
    "call-on {} at {}": "chemarea {} la {}",
    "{setting} DFP": "DFP pentru {setting}",
    "{setting} whole release": "deszăvorârea întregului parcurs {setting}",
    "arrival in {passage}": "gararea pe {passage}",
    "overrun of {}": "depășirea semnalului {}",
    "stopping at {}": "oprirea la semnalul {}",
    "release of {berth}": "deszăvorârea de după oprirea pe {berth}",
    "{overlap} (lock {}) lingers": "deszăvorârea pentru {overlap} (zăvorârea {})",
    "line {} settling": "stabilirea orientării pe linia curentă {}",
    "line {} request": "cererea de orientare pe linia curentă {}",
    "line {} link": "legătura pe linia curentă {}",
    "line {} {} dropping": "linia curentă {}, căderea orientării sub {}",
    "crossing {} fault": "deranjament la trecerea la nivel {}",
    "crossing {} warning on {}": "avertizarea la trecerea la nivel {} pe linia curentă {}",
}
