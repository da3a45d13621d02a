"""Alarms about the field, its modules and the links."""

SENTENCES = {
    "alarm ended: {cause}": "alarmă încetată: {cause}",
    "alarm acknowledged: {cause}": "s-a luat act de alarmă: {cause}",
    # The field
    "point {} did not reach detection, and its motor is cut": (
        "macazul {} nu a obținut controlul, iar motorul lui este oprit"
    ),
    "point {} is trailed: inspect it, then give TRAILED": (
        "macazul {} este talonat: verificați-l pe teren, apoi dați TRAILED"
    ),
    "signal {} has its {lamp} lamp lit without a command": "semnalul {} are becul {lamp} aprins fără comandă",
    "signal {} has a failed {lamp} lamp": "semnalul {} are becul {lamp} defect",
    "signal {} is overrun: a movement has passed it, or may pass it, without permission": (
        "semnalul {} este depășit: o mișcare a trecut, sau poate trece, de el fără permisiune"
    ),
    "section {} flickers: its track circuit keeps changing with no train to account for it": (
        "secțiunea {} pâlpâie: circuitul ei de cale își schimbă mereu starea, fără ca un tren să o explice"
    ),
    "crossing {} has not closed in time": "trecerea la nivel {} nu s-a închis la timp",
    "crossing {} reports a fault, or cannot be read": (
        "trecerea la nivel {} semnalează un deranjament sau nu poate fi citită"
    ),
    "line {} has no link to its neighbour, or that is in its hold": (
        "linia curentă {} nu are legătură cu stația vecină, sau aceasta este în blocarea de la pornire"
    ),
    "line {} had an unexpected occupation, which ended {}: tell the neighbour": (
        "linia curentă {} a avut o ocupare neașteptată, care a încheiat {}: anunțați stația vecină"
    ),
    "rbc link is lost: no movement authority is given": (
        "legătura cu RBC este întreruptă: nu se dă nicio autorizație de mișcare"
    ),
    # Inputs, outputs and where they are wired
    "the channels read {terminal} differently; it is held restrictive until both read it off": (
        "canalele citesc diferit intrarea „{terminal}”; ea rămâne restrictivă până când ambele o citesc inactivă"
    ),
    "input {terminal}: {cause}": "intrarea „{terminal}”: {cause}",
    "channel {}: {cause}": "canalul {}: {cause}",
    "{pin}": "{pin}",
    "on a link, not wired": "pe o legătură de date, necablată",
    "{output} does not come on": "{output} nu se activează",
    "{output} is on without a command": "{output} este activă fără comandă",
    "{output} is on without a command, and so are {} more": "{output} este activă fără comandă, la fel ca încă {}",
    "{} more outputs do not come on": "alte ieșiri care nu se activează: {}",
    # Modules
    "{module} is out of service: {cause}": "{module} este scos din funcțiune: {cause}",
    "{module} is out of service: {cause}. It serves {elements}": (
        "{module} este scos din funcțiune: {cause}. Deservește {elements}"
    ),
    "{module} drives no output: {cause}": "{module} nu comandă nicio ieșire: {cause}",
    "{module} drives no output: {cause}. It serves {elements}": (
        "{module} nu comandă nicio ieșire: {cause}. Deservește {elements}"
    ),
    "{module} has restarted, and its outputs dropped": "{module} a repornit, iar ieșirile lui au căzut",
    "{module} has restarted, and its outputs dropped. It serves {elements}": (
        "{module} a repornit, iar ieșirile lui au căzut. Deservește {elements}"
    ),
    "bus {} ({text}): it is flooded with over {} foreign frames a second": (
        "magistrala {} ({text}): este inundată cu peste {} de cadre străine pe secundă"
    ),
    "{elements}": "{elements}",
    "no answer within {} ms": "niciun răspuns în {} ms",
    "it repeats its last frames": "își repetă ultimele cadre",
    "its answers come too late, or fit no poll": "răspunsurile lui sosesc prea târziu sau nu corespund niciunei cereri",
    "one frame of each pair is damaged or missing": "un cadru din fiecare pereche este alterat sau lipsește",
    "{text} takes no more frames": "{text} nu mai preia cadre",
    "no answer": "niciun răspuns",
    "its inputs come too late": "intrările lui sosesc prea târziu",
    "it does not confirm its outputs": "nu își confirmă ieșirile",
    "it refuses its outputs": "își refuză ieșirile",
    "it refuses to be read: {cause}": "refuză citirea: {cause}",
    "it refuses to be written: {cause}": "refuză scrierea: {cause}",
    "it cannot be written: {cause}": "scrierea nu este posibilă: {cause}",
    "its watchdog is not confirmed: {cause}": "temporizarea lui de supraveghere nu este confirmată: {cause}",
    "it is {} ms": "este de {} ms",
    "it does not start": "nu pornește",
    "register {} holds {}, not {}": "registrul {} conține {}, nu {}",
    "register {} lets any request feed it; set that register to 0": (
        "registrul {} permite oricărei cereri să o rearmeze; puneți acel registru pe 0"
    ),
    "Modbus exception {}": "excepția Modbus {}",
    "Modbus exception {}, {cause}": "excepția Modbus {}, {cause}",
    "device failure": "defect al aparatului",
    "illegal value": "valoare nepermisă",
    "no such address": "adresă inexistentă",
    "unknown function": "funcție necunoscută",
    "a reply with {} inputs, when {} were asked for": "un răspuns cu {} intrări, deși s-au cerut {}",
    "a reply with {} registers, when one was asked for": "un răspuns cu {} registre, deși s-a cerut unul",
    "a reply that confirms other outputs than were written": "un răspuns care confirmă alte ieșiri decât cele scrise",
    "a reply that confirms another register or value than was written": (
        "un răspuns care confirmă alt registru sau altă valoare decât s-a scris"
    ),
    "a reply from unit {} in its place": "un răspuns de la unitatea {} în locul lui",
    "a reply to another request": "un răspuns la altă cerere",
    "a reply that is cut short or damaged": "un răspuns trunchiat sau alterat",
    "two replies to one request": "două răspunsuri la o singură cerere",
    "cannot open {text}: {cause}": "nu se poate deschide {text}: {cause}",
    "cannot reach {text}: {cause}": "nu se poate ajunge la {text}: {cause}",
    "cannot read {text}: {cause}": "nu se poate citi {text}: {cause}",
    "cannot send on {text}: {cause}": "nu se poate transmite pe {text}: {cause}",
    "nothing is heard on {text}": "nu se recepționează nimic pe {text}",
    "connection refused": "conexiune refuzată",
    "no such file or directory": "fișier sau director inexistent",
    "the connection was lost": "conexiunea s-a pierdut",
    "the connection to {text} was lost": "conexiunea cu {text} s-a pierdut",
    # Links
    "the link of line {} to {peer} is out of service: {cause}": (
        "legătura liniei curente {} cu {peer} este scoasă din funcțiune: {cause}"
    ),
    "the link to the RBC is out of service": "legătura cu RBC este scoasă din funcțiune",
    "it has not answered yet": "nu a răspuns încă",
    "a message cannot be read": "un mesaj nu poate fi citit",
    "its messages are in another format; both stations need the same one": (
        "mesajele au alt format; ambele stații au nevoie de același"
    ),
    "the two station files disagree: {cause}": "fișierele celor două stații nu concordă: {cause}",
    "{peer} was silent for {} ms": "{peer} a tăcut {} ms",
    "{peer} was silent for {} ms, but for a message that {flaw}": (
        "{peer} a tăcut {} ms, în afara unui mesaj care {flaw}"
    ),
    "the link to {peer} brought a message that {flaw}": "legătura cu {peer} a adus un mesaj care {flaw}",
    "a message for {peer} is too long": "un mesaj pentru {peer} este prea lung",
    "{peer} does not read its messages": "{peer} nu își citește mesajele",
    "{peer} sends more than can be read": "{peer} trimite mai mult decât se poate citi",
    "{peer} started anew": "{peer} a repornit",
    "{peer} stopped": "{peer} s-a oprit",
    "the connection to {peer} broke": "conexiunea cu {peer} s-a întrerupt",
}
