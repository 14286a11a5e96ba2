/* Reads lines `FUNCTION COUNT INPUT...` and answers each with `END RESULT ROUNDS SITE OUTCOME...`. */
int main(void) {
    static unsigned long long inputs[1 << 16], result;
    static int function, count;
    while (scanf("%d %d", &function, &count) == 2) {
        for (int i = 0; i < count; i++)
            if (scanf("%llu", &inputs[i]) != 1) return 2;
        result = trace_length = trace_rounds = 0;
        switch (setjmp(trace_escape)) {
        case 0: result = driver_calls[function](inputs); printf("returned"); break;
        case UNDEFINED: printf("undefined"); break;
        default: printf("endless");
        }
        printf(" %llu %d", result, trace_rounds);
        for (int i = 0; i < trace_length; i++) printf(" %d %d", trace_steps[i].site, trace_steps[i].outcome);
        printf("\n");
        fflush(stdout);
    }
    return 0;
}
