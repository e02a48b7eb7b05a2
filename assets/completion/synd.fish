# Tab completion for synd.
function __synd_complete
    set -l before (commandline -opc)
    set -l current (commandline -ct)
    set -l flag ''
    if string match -qr -- '^--[^=]+=' "$current"
        set -l halves (string split -m 1 = -- $current)
        set -a before $halves[1]
        set flag $halves[1]=
        set current $halves[2]
    end
    set -e before[1]
    set -l answer (command synd completion -- $before "$current" 2>/dev/null)
    set -l offers $answer[2..-1]
    switch "$answer[1]"
        case files
            set -a offers (__fish_complete_path "$current")
        case folders
            set -a offers (__fish_complete_directories "$current")
    end
    string join \n -- $flag$offers
end
complete -c synd -f -a '(__synd_complete)'
