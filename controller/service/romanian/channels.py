"""Why a channel is not running or has latched safe, with the guard's vetoes."""

SENTENCES = {
    "it is starting": "pornește",
    "waiting for channel {}": "așteaptă canalul {}",
    "the other channel is not there": "celălalt canal lipsește",
    "channel {} is not running: {cause}": "canalul {} nu este în funcțiune: {cause}",
    "channel {} reports: {cause}": "canalul {} raportează: {cause}",
    "channel {} has latched safe": "canalul {} s-a blocat în siguranță",
    "channel {} latched safe: {cause}": "canalul {} s-a blocat în siguranță: {cause}",
    "latched safe: {cause}": "blocat în siguranță: {cause}",
    "the interlocking has latched safe: {cause}": "centralizarea s-a blocat în siguranță: {cause}",
    "{cause}. Its outputs are switched off. Mend the cause, then restart either channel.": (
        "{cause}. Ieșirile lui sunt deconectate. Înlăturați cauza, apoi reporniți oricare canal."
    ),
    "the clocks of the two channels have drifted apart": "ceasurile celor două canale s-au decalat",
    "a cycle was concluded that was not evaluated": "s-a încheiat un ciclu care nu fusese evaluat",
    "the states of the two channels differ": "stările celor două canale diferă",
    "the outputs of the two channels differ": "ieșirile celor două canale diferă",
    "channel {} has another {text}: {text} there, {text} here": (
        "canalul {} diferă prin „{text}”: {text} acolo, {text} aici"
    ),
    "channel {} is out of step: it sent its {} in place of its {}": (
        "canalul {} este desincronizat: a trimis „{}” în loc de „{}”"
    ),
    "a cycle took so long that the message on line {} grew {} s old": (
        "un ciclu a durat atât de mult, încât mesajul de pe linia curentă {} a ajuns la o vechime de {} s"
    ),
    "the two channels have written different outputs": "cele două canale au scris ieșiri diferite",
    "its circuit is damaged in memory": "schema lui este deteriorată în memorie",
    "it is too slow: two cycles took more than {} ms": "este prea lent: două cicluri au durat peste {} ms",
    "channel {} is too slow: two cycles took more than {} ms": (
        "canalul {} este prea lent: două cicluri au durat peste {} ms"
    ),
    "channel {} does not hold its cycle of {} ms": "canalul {} nu își respectă ciclul de {} ms",
    "channel {} is flooded with commands": "canalul {} este inundat de comenzi",
    "channel {} has lost the service: {cause}": "canalul {} a pierdut legătura cu serviciul: {cause}",
    "neither channel has found a state file: unless this is the first start, give every block again before RESUME": (
        "niciun canal nu a găsit fișierul de stare: dacă nu este prima pornire, dați din nou toate blocările "
        "înainte de RESUME"
    ),
    "internal error: {text}": "eroare internă: {text}",
    "a module is not the rig's, so the rig's time cannot be trusted": (
        "un modul nu aparține simulatorului, deci timpul simulatorului nu este de încredere"
    ),
    "the rig's clock at {text} does not answer": "ceasul simulatorului de la {text} nu răspunde",
    "the state file {text} is not being saved: the disk does not answer": (
        "fișierul de stare {text} nu se salvează: discul nu răspunde"
    ),
    "cannot save the state file {text}: {cause}": "fișierul de stare {text} nu se poate salva: {cause}",
    "{object} is stored as {}, but the station no longer has it; it is kept": (
        "{object} are memorată starea „{}”, dar nu mai există în stație; starea se păstrează"
    ),
    # The guard
    "the guard vetoed the logic: {cause}": "supraveghetorul a respins rezultatul logicii: {cause}",
    "{object} was about to be thrown to {}, but {cause}": "{object} urma să se manevreze pe {}, dar {cause}",
    "signal {} was to show call-on, but {cause}": "semnalul {} urma să dea indicația de chemare, dar {cause}",
    "signal {} was to show proceed, but {cause}": "semnalul {} urma să treacă pe liber, dar {cause}",
    "signal {} was to show the shunting aspect, but {cause}": "semnalul {} urma să permită manevra, dar {cause}",
    "the start-up hold has not ended": "blocarea de la pornire nu s-a încheiat",
    "it is blocked": "este blocat",
    "its motor is also driven the other way": "motorul lui este comandat și în sens opus",
    "section {} is not clear, and no MFMZ was given": "secțiunea {} nu este liberă și nu s-a dat MFMZ",
    "signal {} has cleared for a movement that still needs it {position}": (
        "semnalul {} a trecut pe liber pentru o mișcare care încă îl cere {position}"
    ),
    "it shows another aspect too": "are și o altă indicație",
    "no command for it stands accepted": "nu este în vigoare nicio comandă acceptată pentru aceasta",
    "its time has run out": "timpul ei a expirat",
    "its station end is not under BMAM": "capătul lui de stație nu este sub BMAM",
    "no train route from it stands accepted": "de la el nu este în vigoare niciun parcurs de circulație",
    "no shunting route from it stands accepted": "de la el nu este în vigoare niciun parcurs de manevră",
    "TSLO has put it to stop": "TSLO l-a trecut pe oprire",
    "it has dropped, and no command has let it clear again": (
        "a căzut pe oprire și nicio comandă nu i-a permis să revină pe liber"
    ),
    "signal {} also lets a movement onto section {}": "și semnalul {} permite o mișcare pe secțiunea {}",
    "{object} {where} {doubt}": "{object} {where} {doubt}",
    "its flank is open: {object} {doubt}": "nu are protecție de flanc: {object} {doubt}",
    "point {} in its rear {doubt}": "macazul {} din spatele lui {doubt}",
    "section {} {where} is not clear": "secțiunea {} {where} nu este liberă",
    "section {} of the line is not clear": "secțiunea {} din linie curentă nu este liberă",
    "section {} on its way is not clear, and no movement is passing the signal": (
        "secțiunea {} din parcurs nu este liberă și nicio mișcare nu depășește semnalul"
    ),
    "line {} is under BSLG": "linia curentă {} este sub BSLG",
    "its route was set while line {} was under BILC or BESV": (
        "parcursul lui a fost comandat când linia curentă {} era sub BILC sau BESV"
    ),
    "the neighbour on line {} is not known to be oriented in": (
        "nu se știe dacă stația vecină de pe linia curentă {} este orientată spre primire"
    ),
    "its way allows only {} km/h, and no lamp is proved that says so": (
        "parcursul permite numai {} km/h și niciun bec care arată aceasta nu are control"
    ),
    "it gives no warning of signal {}, which is at stop": "nu prevestește semnalul {}, care este pe oprire",
    "it gives no warning of the buffer stop of track {}": "nu prevestește opritorul liniei {}",
    "level crossing {} is not held closed and sound": "trecerea la nivel {} nu este ținută închisă și fără defect",
    "{object} is fouled from section {}, and no AVG stands": (
        "{object} are gabaritul violat dinspre secțiunea {}, fără AVG în vigoare"
    ),
    "a train stands in section {}, and point {} before it {doubt}": (
        "un tren staționează pe secțiunea {}, iar macazul {} din fața lui {doubt}"
    ),
    "the points lead to {}, and its route was set to {}": (
        "macazurile duc la {}, iar parcursul lui a fost comandat la {}"
    ),
    "the points lead to {object}, where no such route may go": (
        "macazurile duc la {object}, unde un astfel de parcurs nu poate ajunge"
    ),
    "the points lead to no signal, line or running track": (
        "macazurile nu duc la niciun semnal, la nicio linie curentă și la nicio linie de circulație"
    ),
}
