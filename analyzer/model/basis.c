#include "analyzer/model/basis.h"

void basis_add(struct basis *basis, const struct row *row)
{
    double amount = row->amount == AMOUNT_UNKNOWN ? 0 : (double)row->amount;
    *(basis->runs ? &basis->later_ns : &basis->first_ns) += (double)row->gpu_ns;
    *(basis->runs ? &basis->later_amount : &basis->first_amount) += amount;
    basis->runs++;
}

double basis_estimate(const struct basis *same_predicate, const struct basis *same_site,
                      uint64_t amount)
{
    const struct basis *basis = same_predicate->runs > 1 ? same_predicate : same_site;
    if (!basis->runs)
        return -1;
    bool warm = basis->runs > 1;
    double ns = warm ? basis->later_ns : basis->first_ns,
           work = warm ? basis->later_amount : basis->first_amount;
    if (work > 0 && amount != AMOUNT_UNKNOWN)
        return ns / work * (double)amount;
    return ns / (double)(warm ? basis->runs - 1 : 1);
}
